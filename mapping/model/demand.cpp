#include "mapping/model/demand.h"

#include <algorithm>
#include <iterator>

#include "mapping/model/companies.h"
#include "mapping/model/notes.h"
#include "mapping/model/occasions.h"
#include "mapping/model/resource_kind.h"

namespace caviar::mapping {
namespace {

void addOccurrences(const ical::Timeline& timeline, const std::set<const ical::Component*>& entries,
                    Demand& demand) {
    const auto isEarlier = [](const auto& a, const auto& b) { return a.period < b.period; };
    std::vector<ical::Occurrence>& found = demand.occurrences;
    std::copy_if(timeline.listed.begin(), timeline.listed.end(), std::back_inserter(found),
                 [&](const ical::Occurrence& each) { return entries.contains(each.entry); });
    for (const ical::EndlessPart& part : timeline.endless) {
        if (!entries.contains(part.entry)) continue;
        const auto before = std::ssize(found);
        part.repetition.forEach(
            {ical::allTime.begin, part.repetition.start() + ical::Seconds(core::comparedFor)},
            [&](ical::Instant id, ical::Period period) {
                if (!part.skipped.contains(id)) found.push_back({period, id, part.entry});
                return found.size() < core::Rule::mostOccurrences;
            });
        const auto own = found.begin() + before;
        // Around a gap in the wall clock, a later instance may be the earlier.
        if (!std::is_sorted(own, found.end(), isEarlier)) std::sort(own, found.end(), isEarlier);
        std::inplace_merge(found.begin(), own, found.end(), isEarlier);
    }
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
    Companies companies(roster);
    for (const Occasion& occasion : occasionsOf(event.timeline())) {
        const Company& company = companies.of(*occasion.entry);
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
