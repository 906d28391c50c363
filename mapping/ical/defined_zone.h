#pragma once

#include "mapping/ical/component.h"
#include "mapping/ical/recurrence.h"
#include "mapping/ical/zone.h"

namespace caviar::ical {

/// The zone that a VTIMEZONE defines (RFC 5545, 3.6.5), for a TZID that the system does not know.
/// Its rules must be yearly. Throws Invalid.
ZonePtr definedZone(const Component& definition, Effort& effort);

/// The zone whose Zone::text() this is. Throws Invalid.
ZonePtr zoneFromText(std::string_view text);

}  // namespace caviar::ical
