#pragma once

// Outlook drops an event that has an RDATE and no RRULE, and reads RDATE beside a rule only as a
// moved instance. So a feed gives each such date as an event of its own.

#include "mapping/ical/object.h"

namespace caviar::mapping {

/// Rewrites a normalised calendar to have the same occurrences without RDATE. Each date that came
/// only from an RDATE gets the UID with its start appended. Throws ical::Invalid.
ical::Component withoutRdates(ical::Component calendar, const ical::ZonePtr& floating);

}  // namespace caviar::mapping
