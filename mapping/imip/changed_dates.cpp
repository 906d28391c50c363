#include "mapping/imip/changed_dates.h"

#include <map>
#include <set>

#include "mapping/ical/bundle.h"
#include "mapping/ical/instances.h"
#include "mapping/model/comparison.h"
#include "mapping/model/entry.h"

namespace caviar::mapping {
namespace {

constexpr std::size_t mostDatesSentSingly = 10;

/// One version of a series, occurrence by occurrence.
class SeriesVersion {
public:
    SeriesVersion(const ical::Object& event, const ical::ZonePtr& floating)
        : event_(event), floating_(floating), endless_{{}, event.timeline().endless} {
        for (const ical::Occurrence& each : event.timeline().listed) listed_.emplace(each.id, each);
    }

    /// A master with overrides of single occurrences only.
    bool isPlainSeries() const {
        const ical::Component* master = ical::masterOf(event_.calendar());
        return master != nullptr && event_.timeline().recurring &&
               allEntries(event_.calendar(), [&](const ical::Component& each) {
                   return &each == master || ical::isSingleOverride(each);
               });
    }

    /// The digest of the series without its exceptions.
    std::string digest() const {
        ical::Component master = event_.mainEntry();
        master.remove("EXDATE");
        return digestOf(std::move(master));
    }

    void addIds(std::set<ical::Instant>& ids) const {
        for (const auto& [id, occurrence] : listed_) ids.insert(id);
        for (const ical::EndlessPart& part : endless_.endless) {
            ids.insert(part.skipped.begin(), part.skipped.end());
        }
    }

    /// Empty if it does not take place.
    std::optional<ical::Occurrence> find(ical::Instant id) const {
        const auto listed = listed_.find(id);
        const auto found = listed != listed_.end() ? std::optional(listed->second)
                                                   : ical::occurrenceWithId(endless_, id);
        return found && !isCancelled(*found->entry) ? found : std::nullopt;
    }

    std::string digestOf(const ical::Occurrence& occurrence) const {
        return digestOf(ical::overrideFor(occurrence, event_.calendar(), floating_));
    }

    ical::Component single(const ical::Occurrence& occurrence) const {
        return ical::alone(ical::isSingleOverride(*occurrence.entry)
                               ? *occurrence.entry
                               : ical::overrideFor(occurrence, event_.calendar(), floating_),
                           event_.calendar());
    }

private:
    std::string digestOf(ical::Component entry) const {
        entry.remove("ATTENDEE");
        return contentDigest({ical::alone(entry, event_.calendar()), floating_, ical::noLimits},
                             Answers::Ignored);
    }

    const ical::Object& event_;
    const ical::ZonePtr& floating_;
    std::map<ical::Instant, ical::Occurrence> listed_;
    ical::Timeline endless_;
};

}  // namespace

std::vector<ChangedDate> changedDates(const ical::Object& before, const ical::Object& after,
                                      const ical::ZonePtr& floating) {
    const SeriesVersion was(before, floating);
    const SeriesVersion is(after, floating);
    if (!was.isPlainSeries() || !is.isPlainSeries() || was.digest() != is.digest()) return {};
    std::set<ical::Instant> ids;
    was.addIds(ids);
    is.addIds(ids);
    std::vector<ChangedDate> changed;
    for (const ical::Instant id : ids) {
        const std::optional<ical::Occurrence> old = was.find(id);
        const std::optional<ical::Occurrence> now = is.find(id);
        if (!old && now) return {};
        if (!old) continue;
        if (!now) {
            changed.push_back({was.single(*old), true, false});
        } else if ((old->entry != &before.mainEntry() || now->entry != &after.mainEntry()) &&
                   was.digestOf(*old) != is.digestOf(*now)) {
            changed.push_back({is.single(*now), false, old->period != now->period});
        }
        if (changed.size() > mostDatesSentSingly) return {};
    }
    return changed;
}

}  // namespace caviar::mapping
