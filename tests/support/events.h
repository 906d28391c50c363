#pragma once

#include <gmock/gmock.h>

#include "mapping/ical/error.h"
#include "mapping/ical/object.h"
#include "mapping/ical/parser.h"
#include "mapping/ical/system_zone.h"

namespace caviar::test {

inline ical::ZonePtr london() {
    return ical::systemZone("Europe/London");
}

/// Lines are separated by '|', to keep the tests short.
inline std::string lines(std::string text) {
    for (auto at = text.find('|'); at != std::string::npos; at = text.find('|', at)) {
        text.replace(at, 1, "\r\n");
    }
    return text + "\r\n";
}

/// One VEVENT for each of `entries`, after the lines of `head`.
inline std::string calendarText(const std::vector<std::string>& entries,
                                const std::string& head = "VERSION:2.0") {
    std::string text = "BEGIN:VCALENDAR|" + head;
    for (const std::string& each : entries) text += "|BEGIN:VEVENT|UID:u|" + each + "|END:VEVENT";
    return lines(text + "|END:VCALENDAR");
}

inline ical::Object event(const std::vector<std::string>& entries,
                          const std::string& head = "VERSION:2.0") {
    return {ical::parse(calendarText(entries, head)), london(), {}};
}

inline ical::Instant at(std::string_view utc) {
    return ical::asUtc(ical::parseDateTime(utc).value().wall);
}

/// What the action says is wrong with its data; empty if it takes it.
inline std::string complaintOf(const std::function<void()>& action) {
    try {
        action();
    } catch (const ical::Invalid& invalid) {
        return invalid.what();
    }
    return "";
}

}  // namespace caviar::test
