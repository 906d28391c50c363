#include "mapping/publishing/itinerary.h"

#include <fmt/chrono.h>
#include <algorithm>

#include "mapping/model/beds.h"
#include "mapping/model/entry.h"
#include "mapping/model/resource_kind.h"
#include "mapping/privacy/name_search.h"
#include "mapping/privacy/privacy.h"
#include "mapping/scheduling/itip.h"
#include "mapping/scheduling/marks.h"

namespace caviar::mapping {
namespace {

using ical::Component;
using ical::Property;

Component forVisitor(const Component& entry, const Roster& roster, const Party& visitor,
                     const Party& host, std::string_view siteName) {
    std::string description =
        "Host: " + (host.name.empty() ? host.address : host.name + " <" + host.address + '>');
    std::string where;
    std::string title = "Visit to " + std::string(siteName);
    for (const Party* place : placesOf(entry, roster, visitor)) {
        const ResourceKind& kind = kindOf(place->role);
        description.append("\n").append(kind.label).append(": ").append(place->name);
        where.append(where.empty() ? "" : ", ").append(place->name);
        if (place->role == Role::Hotel || place->role == Role::Transport) {
            title = std::string(kind.label) + ": " + place->name;
        }
    }
    const ical::Property* line = attendee(entry, visitor.address);
    for (const core::Interval dates : line != nullptr ? absenceOf(*line) : core::Intervals()) {
        description += fmt::format("\nNot expected: {:%F} to {:%F}", fmt::gmtime(dates.begin),
                                   fmt::gmtime(dates.end - core::oneDay));
    }
    const auto own = [&](const char* name, const std::string& otherwise) {
        const std::string words = entry.text(name);
        return words.empty() || isPrivate(entry) || namesAnother(words, roster, visitor) ? otherwise
                                                                                         : words;
    };
    Component shown = timesOnly(entry);
    shown.set(Property::ofText("SUMMARY", own("SUMMARY", title)));
    shown.set(Property::ofText("LOCATION", where.empty() ? own("LOCATION", "") : where));
    shown.set(Property::ofText("DESCRIPTION", description));
    shown.set(personProperty("ORGANIZER", host.address, host.name));
    return shown;
}

}  // namespace

std::optional<Component> itineraryEntry(const ical::Object& event, const Roster& roster,
                                        const Party& visitor, const Party& host,
                                        std::string_view siteName) {
    std::optional<Component> part = partOf(event.calendar(), [&](const Component& entry) {
        const Company company(entry, roster);
        return !isCancelled(entry) && company.isOnSite(roster) &&
               std::find(company.visitors.begin(), company.visitors.end(), &visitor) !=
                   company.visitors.end();
    });
    if (!part) return {};
    hideMarks(*part);
    for (Component* entry : part->entries()) {
        if (!isCancelled(*entry)) *entry = forVisitor(*entry, roster, visitor, host, siteName);
    }
    return part;
}

std::vector<const Party*> placesOf(const Component& entry, const Roster& roster,
                                   const Party& visitor) {
    const Company company(entry, roster);
    std::vector<const Party*> places;
    const auto position = std::find(company.visitors.begin(), company.visitors.end(), &visitor);
    const Party* bed = lodgingOf(entry, company).roomOf(visitor);
    auto seatsBefore = std::count_if(company.visitors.begin(), position,
                                     [](const Party* each) { return each->refused.empty(); });
    for (const Party* each : company.resources) {
        if (each->role == Role::Hotel && each != bed) continue;
        if (!each->refused.empty()) continue;
        if (each->role == Role::Transport && position != company.visitors.end()) {
            const bool theirs = seatsBefore >= 0 && seatsBefore < each->seats;
            seatsBefore -= each->seats;
            if (!theirs) continue;
        }
        places.push_back(each);
    }
    return places;
}

}  // namespace caviar::mapping
