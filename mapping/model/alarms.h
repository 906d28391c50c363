#pragma once

// Alarms belong to whoever set them. These functions also treat as alarms the properties in which
// Thunderbird records a dismissal or a snooze.

#include "mapping/ical/component.h"

namespace caviar::mapping {

bool hasAlarms(const ical::Component& calendar);

/// Adds the alarms of one entry to another.
void copyAlarms(const ical::Component& from, ical::Component& to);

/// Takes the alarms out, and returns them as a VCALENDAR of their own.
ical::Component takeAlarms(ical::Component& calendar);

/// Puts back what takeAlarms returned. A new override gets the alarms of its master.
void putAlarms(ical::Component& calendar, const ical::Component& alarms);

/// The calendar with the alarms of `source` in place of its own.
ical::Component withAlarmsOf(ical::Component source, ical::Component calendar);

/// Whether `after` records a dismissal or a snooze that `before` does not.
bool acknowledgesAlarm(const ical::Component& before, const ical::Component& after);

}  // namespace caviar::mapping
