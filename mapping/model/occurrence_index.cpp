#include "mapping/model/occurrence_index.h"

#include "mapping/ical/instances.h"

namespace caviar::mapping {

OccurrenceIndex::OccurrenceIndex(const ical::Object& object)
    : endless_{{}, object.timeline().endless} {
    for (const ical::Occurrence& each : object.timeline().listed) listed_.emplace(each.id, each);
}

std::optional<ical::Occurrence> OccurrenceIndex::find(ical::Instant id) const {
    const auto listed = listed_.find(id);
    return listed != listed_.end() ? listed->second : ical::occurrenceWithId(endless_, id);
}

std::vector<ical::Occurrence> leadingOccurrences(const ical::Timeline& timeline) {
    std::vector<ical::Occurrence> found = timeline.listed;
    for (const ical::EndlessPart& part : timeline.endless) {
        int left = 50;
        part.repetition.forEach(ical::allTime, [&](ical::Instant id, ical::Period period) {
            if (part.skipped.contains(id)) return true;
            found.push_back({period, id, part.entry});
            return --left > 0;
        });
    }
    return found;
}

std::set<ical::Instant> instancesNamedIn(const std::vector<const ical::Object*>& objects) {
    std::set<ical::Instant> ids;
    for (const ical::Object* object : objects) {
        for (const ical::Occurrence& each : object->timeline().listed) ids.insert(each.id);
        for (const ical::EndlessPart& part : object->timeline().endless) {
            ids.insert(part.skipped.begin(), part.skipped.end());
        }
    }
    return ids;
}

ical::Object withoutExceptions(const ical::Object& series, bool keepRanges,
                               const ical::ZonePtr& floating) {
    const ical::Component* master = ical::masterOf(series.calendar());
    if (master == nullptr ||
        (series.calendar().entries().size() == 1 && master->find("EXDATE") == nullptr)) {
        return series;
    }
    ical::Component calendar = series.calendar();
    std::erase_if(calendar.children, [&](const ical::Component& each) {
        return keepRanges ? ical::isSingleOverride(each) : each.find("RECURRENCE-ID") != nullptr;
    });
    for (ical::Component* entry : calendar.entries()) entry->remove("EXDATE");
    return {std::move(calendar), floating, ical::noLimits};
}

}  // namespace caviar::mapping
