#include "mapping/ical/object.h"

#include <fmt/core.h>

#include <array>

#include "mapping/ical/error.h"
#include "mapping/ical/parser.h"
#include "mapping/ical/text.h"

namespace caviar::ical {
namespace {

using Kind = Invalid::Kind;

constexpr std::size_t longestUid = 1'000;

void checkCalendar(const Component& calendar) {
    if (calendar.keyword("VERSION") == "1.0") {
        throw Invalid("This is vCalendar (VERSION:1.0); only iCalendar 2.0 can be read.");
    }
    if (const std::string scale = calendar.keyword("CALSCALE");
        !scale.empty() && scale != "GREGORIAN") {
        throw Invalid("CALSCALE " + inQuotes(scale) + " is not supported.");
    }
    for (const Component& child : calendar.children) {
        if (child.name == "VFREEBUSY" || child.name == "VAVAILABILITY" || child.name == "VPOLL") {
            throw Invalid("A " + child.name + " cannot be stored in a calendar.", Kind::Component);
        }
    }
    if (calendar.entries().empty()) {
        throw Invalid("The data holds no VEVENT, VTODO or VJOURNAL.", Kind::Structure);
    }
}

/// Clients would disagree about which of two values counts, and so about what is booked.
void requireOneValue(const Component& entry, std::string_view name) {
    const std::vector<const Property*> all = entry.all(name);
    for (const Property* each : all) {
        if (each != all.front() && each->unfolded() != all.front()->unfolded()) {
            throw Invalid(fmt::format("The {} has more than one {}.", entry.name, name));
        }
    }
}

void checkEntry(const Component& entry, const Limits& limits) {
    for (const auto* name :
         {"UID", "DTSTART", "DTEND", "DUE", "DURATION", "RECURRENCE-ID", "STATUS"}) {
        requireOneValue(entry, name);
    }
    const std::string uid = uidOf(entry);
    if (uid.empty()) throw Invalid("The " + entry.name + " has no UID.");
    if (uid.size() > longestUid) {
        throw Invalid(fmt::format("The UID is longer than {} bytes.", longestUid));
    }
    if (entry.name == "VEVENT" && entry.find("DTSTART") == nullptr &&
        entry.find("RECURRENCE-ID") == nullptr) {
        throw Invalid("The VEVENT has no DTSTART.");
    }
    if (entry.all("ATTENDEE").size() > limits.attendees) {
        throw Invalid(fmt::format("The event has more than {} attendees (limits.attendees).",
                                  limits.attendees),
                      Kind::TooManyAttendees);
    }
}

void requireOneSeries(const std::vector<const Component*>& entries) {
    const Component& first = *entries.front();
    const std::string uid = uidOf(first);
    std::size_t masters = 0;
    for (const Component* entry : entries) {
        if (entry->name != first.name) {
            throw Invalid("The data holds both a " + first.name + " and a " + entry->name + '.',
                          Kind::Structure);
        }
        if (uidOf(*entry) != uid) {
            throw Invalid("The data holds more than one UID: " + inQuotes(uid) + " and " +
                              inQuotes(uidOf(*entry)) + '.',
                          Kind::Structure);
        }
        if (entry->find("RECURRENCE-ID") == nullptr && ++masters > 1) {
            throw Invalid(
                "Two different entries have the UID " + inQuotes(uid) + " and no RECURRENCE-ID.",
                Kind::Structure);
        }
    }
}

}  // namespace

Object::Object(Component calendar, const ZonePtr& floating, const Limits& limits) {
    auto data = std::make_shared<Data>();
    data->calendar = std::move(calendar);
    if (data->calendar.keyword("METHOD") == "CANCEL") {
        for (Component* entry : data->calendar.entries()) entry->set({"STATUS", "CANCELLED"});
    }
    data->calendar.remove("METHOD");
    const Component& checked = data->calendar;
    checkCalendar(checked);
    const std::vector<const Component*> entries = checked.entries();
    for (const Component* entry : entries) checkEntry(*entry, limits);
    requireOneSeries(entries);

    data->main = &mainEntryOf(checked);
    data->uid = uidOf(*data->main);
    data->text = checked.toString();
    data->timeline = timelineOf(checked, floating, limits.occurrences);
    data_ = std::move(data);
}

Object Object::stored(std::string_view text, const ZonePtr& floating) {
    return {parse(text), floating, noLimits};
}

void requireSize(std::size_t bytes, const Limits& limits) {
    if (bytes <= limits.objectBytes) return;
    throw Invalid(fmt::format("The calendar object is larger than {} bytes (limits.object_bytes).",
                              limits.objectBytes),
                  Kind::TooLarge);
}

std::string uidOf(const Component& entry) {
    return std::string(trim(entry.text("UID")));
}

}  // namespace caviar::ical
