#pragma once

// Zones from the system's time zone database.

#include <optional>
#include <vector>

#include "mapping/ical/component.h"
#include "mapping/ical/zone.h"

namespace caviar::ical {

/// The zone that a TZID names: by its IANA name, perhaps behind a prefix such as
/// /mozilla.org/20070129_1/, or by its Windows name. Null if it is neither.
ZonePtr systemZone(std::string_view tzid);

ZonePtr utcZone();

/// Every IANA name that the system has.
std::vector<std::string> systemZoneNames();

/// The release of the database, such as "2025b"; empty if it does not say.
std::string systemZoneVersion();

/// A VTIMEZONE for a TZID that systemZone knows, for readers that need one.
std::optional<Component> systemZoneDefinition(std::string_view tzid);

}  // namespace caviar::ical
