#include "mapping/model/demand.h"

#include <algorithm>

#include "mapping/model/notes.h"
#include "mapping/model/occasions.h"
#include "mapping/model/resource_kind.h"

namespace caviar::mapping {
namespace {

void addOccurrences(const ical::Timeline& timeline, const std::set<const ical::Component*>& entries,
                    Demand& demand) {
    const auto add = [&](const ical::Occurrence& each) {
        if (entries.contains(each.entry)) demand.occurrences.push_back(each);
        return demand.occurrences.size() < core::Rule::mostOccurrences;
    };
    std::for_each(timeline.listed.begin(), timeline.listed.end(), add);
    for (const ical::EndlessPart& part : timeline.endless) {
        const ical::Instant start = part.repetition.start();
        ical::Timeline{{}, {part}}.forEach(
            {ical::allTime.begin, start + ical::Seconds(core::comparedFor)}, add);
    }
    std::sort(demand.occurrences.begin(), demand.occurrences.end(),
              [](const auto& a, const auto& b) { return a.period < b.period; });
}

}  // namespace

core::Times Demand::held(Role role, const SiteZone& zone) const {
    const ResourceKind::Unit unit = kindOf(role).unit;
    if (unit == ResourceKind::Unit::Dates) return core::datesOf(times, zone.clock());
    if (unit == ResourceKind::Unit::Instants) return times;
    std::vector<core::Interval> nights;
    nights.reserve(occurrences.size());
    for (const ical::Occurrence& each : occurrences) {
        nights.push_back(zone.measure(each.period, Measure::Nights));
    }
    return core::Times(core::Intervals(std::move(nights)));
}

Demand demandOf(const ical::Object& event, const Roster& roster, const Party& resource,
                const SiteZone& zone) {
    Demand demand;
    std::set<const ical::Component*> entries;
    std::vector<core::Interval> listed;
    std::vector<core::Series> endless;
    for (const Occasion& occasion : occasionsOf(event.timeline())) {
        const Company company(*occasion.entry, roster);
        if (std::none_of(company.resources.begin(), company.resources.end(),
                         [&](const Party* each) { return each->address == resource.address; })) {
            continue;
        }
        entries.insert(occasion.entry);
        const core::Times times = occasion.times(zone);
        listed.insert(listed.end(), times.listed().begin(), times.listed().end());
        endless.insert(endless.end(), times.endless().begin(), times.endless().end());
        const auto guests =
            std::ssize(company.visitors.empty() ? company.invited : company.visitors);
        demand.people = std::max(demand.people, company.headcount());
        demand.guests =
            std::max(demand.guests,
                     static_cast<int>(guests + 1 - std::ssize(company.withRole(Role::Hotel))));
        demand.passengers = std::max(demand.passengers, static_cast<int>(company.visitors.size()));
        demand.lunches = std::max(demand.lunches, seatsWanted(*occasion.entry, company));
        if (demand.equipment.empty()) demand.equipment = equipmentOf(*occasion.entry);
    }
    demand.times = core::Times(core::Intervals(std::move(listed)), endless);
    addOccurrences(event.timeline(), entries, demand);
    return demand;
}

}  // namespace caviar::mapping
