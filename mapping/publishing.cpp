#include "mapping/publishing.h"

#include <fmt/chrono.h>

#include <algorithm>
#include <array>

#include "mapping/entry.h"
#include "mapping/ical/encoding.h"
#include "mapping/ical/instances.h"
#include "mapping/ical/moment.h"
#include "mapping/ical/parser.h"
#include "mapping/ical/system_zone.h"
#include "mapping/ical/text.h"
#include "mapping/itip.h"
#include "mapping/marks.h"
#include "mapping/privacy.h"

namespace caviar::mapping {
namespace {

using ical::Component;
using ical::Property;

constexpr std::array<std::string_view, 5> timeNames{"DTSTART", "DTEND", "RECURRENCE-ID", "RDATE",
                                                    "EXDATE"};
constexpr std::array<std::string_view, 7> textNames{"UID",    "SUMMARY", "LOCATION", "DESCRIPTION",
                                                    "STATUS", "CLASS",   "TRANSP"};

template <class Names>
bool among(const Names& names, std::string_view name) {
    return std::find(names.begin(), names.end(), name) != names.end();
}

/// Names each zone as readers will know it, and collects those that only the event defines.
class Zones {
public:
    Zones(const Component& calendar, const ical::ZonePtr& floating)
        : moments_(calendar, floating) {}

    std::string nameOf(const std::string& tzid) {
        const std::string& text = moments_.zone(tzid)->text();
        if (!text.starts_with("BEGIN:")) return text;
        const std::string name =
            ical::unescapeText(tzid) + (ical::systemZone(tzid) ? " (own)" : "");
        if (!own_.contains(name)) {
            own_[name] = ical::parsePart(text);
            own_[name].set(Property::ofText("TZID", name));
        }
        return own_.find(name)->first;
    }

    void addTo(Component& calendar) const {
        for (const auto& [name, definition] : own_) calendar.children.push_back(definition);
    }

private:
    ical::MomentReader moments_;
    std::map<std::string, Component> own_;
};

Property normalTime(const Property& property, const std::string& floating, Zones& zones) {
    std::string values;
    for (const std::string_view each : ical::split(property.value(), ',')) {
        values.append(values.empty() ? "" : ",").append(ical::upper(each));
    }
    Property time(property.name(), values);
    const auto first = ical::parseDateTime(values.substr(0, values.find_first_of(",/")))
                           .value_or(ical::DateTime{});
    if (first.isDate()) time.setParameter("VALUE", "DATE");
    if (values.find('/') != std::string::npos) time.setParameter("VALUE", "PERIOD");
    if (const auto range = property.parameter("RANGE")) time.setParameter("RANGE", *range);
    if (first.form != ical::DateTime::Form::Local) return time;
    const std::string tzid = property.parameter("TZID").value_or("");
    time.setParameter("TZID", zones.nameOf(tzid.empty() ? floating : tzid));
    return time;
}

Component normalEntry(const Component& entry, const ical::ZonePtr& floating, ical::Instant modified,
                      Zones& zones) {
    Component normal{
        entry.name,
        {{"DTSTAMP", ical::toString(modified)}, {"SEQUENCE", std::to_string(sequenceOf(entry))}}};
    // A floating exception is in the zone of its series.
    const Property* start = entry.find("DTSTART");
    std::string seriesZone = start != nullptr ? start->parameter("TZID").value_or("") : "";
    if (seriesZone.empty()) seriesZone = floating->text();
    std::set<std::string> rules;
    for (const Property& each : entry.properties) {
        if (ical::trim(each.value()).empty()) continue;
        std::string plain = ical::upper(each.value());
        std::erase(plain, ' ');
        // An override's own rules and dates mean nothing, and were never checked.
        if (ical::isSingleOverride(entry) &&
            (each.name() == "RRULE" || each.name().ends_with("DATE"))) {
            continue;
        }
        if (among(timeNames, each.name())) {
            normal.properties.push_back(
                normalTime(each, each.name() == "DTEND" ? floating->text() : seriesZone, zones));
        } else if (among(textNames, each.name())) {
            normal.set(Property::ofText(each.name(), ical::trim(each.text())));
        } else if (each.name() == "ORGANIZER" && !addressOf(each).empty()) {
            normal.set(
                personProperty("ORGANIZER", addressOf(each), each.parameter("CN").value_or("")));
        } else if ((each.name() == "RRULE" && rules.insert(plain).second) ||
                   (each.name() == "DURATION" && entry.find("DTEND") == nullptr)) {
            normal.properties.emplace_back(each.name(), plain);
        }
    }
    return normal;
}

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

Component normalised(const ical::Object& event, const ical::ZonePtr& floating,
                     ical::Instant modified) {
    Component result = ical::newCalendar();
    Zones zones(event.calendar(), floating);
    for (const Component* entry : event.calendar().entries()) {
        result.children.push_back(normalEntry(*entry, floating, modified, zones));
    }
    zones.addTo(result);
    hideMarks(result);
    return result;
}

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
