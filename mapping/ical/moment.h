#pragma once

#include <map>

#include "mapping/ical/component.h"
#include "mapping/ical/recurrence.h"
#include "mapping/ical/zone.h"

namespace caviar::ical {

/// A date or a time together with its zone.
struct Moment {
    DateTime written;
    ZonePtr zone;
    bool floating = false;  ///< It has no zone of its own: a date, or a time without TZID or Z.

    Instant instant() const { return zone->toInstant(written.wall); }
};

/// Reads the dates and times of one VCALENDAR, which must outlive it. Throws Invalid.
class MomentReader {
public:
    /// Dates and floating times are in the zone `floating`.
    MomentReader(const Component& calendar, ZonePtr floating);

    Moment read(const Property& property) { return read(property, property.value()); }
    /// One of the property's several values.
    Moment read(const Property& property, std::string_view value);
    /// Looks up a TZID as an IANA name, then a Windows name, then in the calendar. Never guesses.
    ZonePtr zone(const std::string& tzid);

    /// Shared by all the rules of the calendar.
    Effort& effort() { return effort_; }

private:
    std::map<std::string, const Component*, std::less<>> definitions_;
    std::map<std::string, ZonePtr> zones_;
    ZonePtr floating_;
    Effort effort_;
};

}  // namespace caviar::ical
