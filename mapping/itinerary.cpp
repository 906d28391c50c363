#include "mapping/itinerary.h"

#include <fmt/chrono.h>
#include <algorithm>

#include "mapping/entry.h"
#include "mapping/ical/encoding.h"
#include "mapping/ical/text.h"
#include "mapping/itip.h"
#include "mapping/marks.h"
#include "mapping/privacy.h"

namespace caviar::mapping {
namespace {

using ical::Component;
using ical::Property;

/// The resources of an entry that are this visitor's, and were granted.
std::vector<const Party*> placesOf(const Company& company, const Party& visitor) {
    std::vector<const Party*> places;
    const auto position = std::find(company.visitors.begin(), company.visitors.end(), &visitor);
    auto bedsBefore = position - company.visitors.begin();
    auto seatsBefore = std::count_if(company.visitors.begin(), position,
                                     [](const Party* each) { return each->refused.empty(); });
    for (const Party* each : company.resources) {
        if (each->role == Role::Hotel && bedsBefore-- != 0) continue;
        if (!each->refused.empty()) continue;
        if (each->role == Role::Transport) {
            const bool theirs = seatsBefore >= 0 && seatsBefore < each->seats;
            seatsBefore -= each->seats;
            if (!theirs) continue;
        }
        places.push_back(each);
    }
    return places;
}

std::string_view labelOf(Role role) {
    switch (role) {
        case Role::Conference: return "Room";
        case Role::Dining: return "Lunch";
        case Role::Hotel: return "Hotel";
        case Role::Transport: return "Transport";
        default: return "Report to";
    }
}

Component forVisitor(const Component& entry, const Roster& roster, const Party& visitor,
                     const Party& host, std::string_view siteName) {
    std::string description =
        "Host: " + (host.name.empty() ? host.address : host.name + " <" + host.address + '>');
    std::string where;
    std::string title = "Visit to " + std::string(siteName);
    for (const Party* place : placesOf(Company(entry, roster), visitor)) {
        description.append("\n").append(labelOf(place->role)).append(": ").append(place->name);
        where.append(where.empty() ? "" : ", ").append(place->name);
        if (place->role == Role::Hotel || place->role == Role::Transport) {
            title = std::string(labelOf(place->role)) + ": " + place->name;
        }
    }
    const ical::Property* line = attendee(entry, visitor.address);
    for (const core::Interval dates : line != nullptr ? absenceOf(*line) : core::Intervals()) {
        description += fmt::format("\nNot expected: {:%F} to {:%F}", fmt::gmtime(dates.begin),
                                   fmt::gmtime(dates.end - core::oneDay));
    }
    const auto own = [&](const char* name, const std::string& otherwise) {
        const std::string words = entry.text(name);
        return words.empty() || namesAnother(words, roster, visitor) ? otherwise : words;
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

bool namesAnother(std::string_view words, const Roster& roster, const Party& visitor) {
    const std::string text = ical::foldCase(words);
    const std::string own = ical::foldCase(visitor.name + ' ' + visitor.address);
    return std::any_of(roster.parties().begin(), roster.parties().end(), [&](const Party& other) {
        if (other.role != Role::Visitor || &other == &visitor) return false;
        std::string names =
            ical::foldCase(other.name + ' ' + other.address.substr(0, other.address.find('@')));
        std::replace_if(
            names.begin(), names.end(), [](char c) { return c == '.' || c == ',' || c == '_'; },
            ' ');
        const std::vector<std::string_view> parts = ical::split(names, ' ');
        return text.find(other.address) != std::string::npos ||
               std::any_of(parts.begin(), parts.end(), [&](std::string_view part) {
                   return part.size() > 2 && text.find(part) != std::string::npos &&
                          own.find(part) == std::string::npos;
               });
    });
}

}  // namespace caviar::mapping
