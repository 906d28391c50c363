#include "mapping/model/companies.h"

#include <algorithm>
#include <vector>

#include "mapping/model/entry.h"
#include "mapping/model/notes.h"

namespace caviar::mapping {

Companies::Companies(const Roster& roster)
    : roster_(roster),
      differsByDate_(std::any_of(roster.parties().begin(), roster.parties().end(),
                                 [](const Party& each) { return !each.skipped.empty(); })) {}

const Company& Companies::of(const ical::Component& entry) {
    if (company_ && !differsByDate_ && hasLastPeople(entry)) return *company_;
    last_ = &entry;
    return company_.emplace(entry, roster_);
}

bool Companies::hasLastPeople(const ical::Component& entry) const {
    const std::vector<const ical::Property*> lines = entry.all("ATTENDEE");
    const std::vector<const ical::Property*> last = last_->all("ATTENDEE");
    const auto areOneLine = [](const ical::Property* a, const ical::Property* b) {
        return a->identity() == b->identity();
    };
    return std::equal(lines.begin(), lines.end(), last.begin(), last.end(), areOneLine) &&
           organizerOf(entry) == organizerOf(*last_) &&
           noteOf(entry, Note::Remote, roster_.reading()) ==
               noteOf(*last_, Note::Remote, roster_.reading());
}

}  // namespace caviar::mapping
