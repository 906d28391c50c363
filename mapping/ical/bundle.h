#pragma once

// A file holds a whole calendar; a server keeps one object for each UID. These go both ways.

#include <map>
#include <set>

#include "mapping/ical/component.h"

namespace caviar::ical {

/// One VCALENDAR for each UID, in the file's order, each with the zones that it uses and the
/// file's own properties. A missing UID or DTSTAMP is made up, the same each time. Nothing is
/// checked here, so that one bad event does not keep the others out.
std::vector<Component> splitIntoObjects(std::vector<Component> calendars);

/// The stored object with the overrides, and their zones, that a file has for it.
Component withOverrides(Component stored, const Component& overrides);

/// Joins objects into one VCALENDAR, with a VTIMEZONE for every TZID.
class Bundle {
public:
    void add(Component object);
    /// Replaces the objects' own property of that name.
    void set(Property property) { head_.set(std::move(property)); }
    std::string toString() const;

private:
    void addZone(Component zone, Component& object);

    Component head_ = newCalendar();
    std::map<std::string, Component> zones_;
    std::set<std::string> used_;
    std::string entries_;
};

/// One entry in a calendar of its own, with the properties and the zones of `calendar`.
Component alone(const Component& entry, const Component& calendar);

/// The calendar's text, with a VTIMEZONE for every TZID.
std::string withZones(Component calendar);

/// A hash for names that must come out the same each time: 32 hexadecimal digits of SHA-256.
std::string stableHash(std::string_view text);

}  // namespace caviar::ical
