#pragma once

// Outlook drops an event that has an RDATE and no RRULE, and reads RDATE beside a rule only as a
// moved instance. So a feed gives each such date as an event of its own.

#include "mapping/ical/object.h"

namespace caviar::mapping {

/// A normalised calendar with the same occurrences and no RDATE. Each date that only an RDATE
/// gave has the UID with its own start added. Throws ical::Invalid.
ical::Component withoutRdates(ical::Component calendar, const ical::ZonePtr& floating);

}  // namespace caviar::mapping
