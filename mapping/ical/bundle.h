#pragma once

// Objects put together, as a file has them.

#include <map>
#include <set>
#include <utility>

#include "mapping/ical/component.h"

namespace caviar::ical {

/// The stored object with the overrides, and their zones, that a file has for it.
Component withOverrides(Component stored, const Component& overrides);

/// Joins objects into one VCALENDAR, with a VTIMEZONE for every TZID.
class Bundle {
public:
    void add(Component object);
    /// Replaces the objects' own property of that name.
    void set(Property property) { head_.set(std::move(property)); }
    std::string toString() const { return opening() + entries_ + closing; }

    /// Returns and clears the entries. For a bundle that is too large for memory, add everything
    /// while dropping the entries, write the opening, and then add everything again.
    std::string takeEntries() { return std::exchange(entries_, {}); }
    std::string opening() const;
    static constexpr const char* closing = "END:VCALENDAR\r\n";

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

}  // namespace caviar::ical
