#include "mapping/model/occasions.h"

#include <algorithm>
#include <map>

#include "mapping/model/entry.h"

namespace caviar::mapping {
namespace {

core::Series seriesOf(const ical::EndlessPart& part, const SiteZone& zone, Measure measure) {
    std::vector<core::Interval> skipped;
    for (const ical::Instant id : part.skipped) {
        if (const auto period = part.repetition.instanceAt(id)) {
            skipped.push_back(zone.measure(*period, measure));
        }
    }
    const core::Intervals vacated(std::move(skipped));

    // A skipped instance frees only the time that its neighbours do not cover.
    const core::Tick margin = measure == Measure::Nights ? 2 * core::oneDay : 0;
    std::vector<core::Interval> neighbours;
    for (const core::Interval span : vacated) {
        part.repetition.forEach(periodOf({span.begin - margin, span.end + margin}),
                                [&](ical::Instant id, ical::Period period) {
                                    if (!part.skipped.contains(id)) {
                                        neighbours.push_back(zone.measure(period, measure));
                                    }
                                    return true;
                                });
    }
    return {zone.ruleOf(part.repetition, measure),
            vacated - core::Intervals(std::move(neighbours))};
}

}  // namespace

bool Occasion::hasEmptyPeriod() const {
    return std::any_of(periods.begin(), periods.end(),
                       [](ical::Period each) { return each.end <= each.begin; }) ||
           std::any_of(endless.begin(), endless.end(), [](const ical::EndlessPart* each) {
               return each->repetition.placement().length.roughly() <= ical::Seconds(0);
           });
}

core::Times Occasion::times(const SiteZone& zone, Measure measure) const {
    std::vector<core::Interval> listed;
    listed.reserve(periods.size());
    for (const ical::Period period : periods) listed.push_back(zone.measure(period, measure));
    std::vector<core::Series> series;
    series.reserve(endless.size());
    for (const ical::EndlessPart* part : endless) series.push_back(seriesOf(*part, zone, measure));
    return core::Times(core::Intervals(std::move(listed)), series);
}

std::vector<Occasion> occasionsOf(const ical::Timeline& timeline) {
    // Sorted by pointer, which is the entries' order, since they lie in one array.
    std::map<const ical::Component*, Occasion> byEntry;
    for (const ical::Occurrence& each : timeline.listed) {
        byEntry[each.entry].periods.push_back(each.period);
    }
    for (const ical::EndlessPart& each : timeline.endless) {
        byEntry[each.entry].endless.push_back(&each);
    }
    std::vector<Occasion> occasions;
    for (auto& [entry, occasion] : byEntry) {
        occasion.entry = entry;
        if (!isCancelled(*entry)) occasions.push_back(std::move(occasion));
    }
    return occasions;
}

ical::Instant endOf(const ical::Timeline& timeline) {
    ical::Instant end = timeline.endless.empty() ? ical::allTime.begin : ical::allTime.end;
    for (const ical::Occurrence& each : timeline.listed) end = std::max(end, each.period.end);
    return end;
}

}  // namespace caviar::mapping
