#pragma once

// Windows names its zones in its own way, and sends their rules with each event.

#include "mapping/ical/component.h"
#include "mapping/ical/date_time.h"

namespace caviar::ical {

/// The IANA name for one such as "W. Europe Standard Time"; empty if it is no Windows name.
std::string ianaNameForWindows(std::string_view name);

/// Whether a VTIMEZONE is usable and has a Windows name, but at some time from `from` on gives a
/// different offset than the IANA zone for that name. The sender saw the VTIMEZONE's times.
bool contradictsWindowsName(const Component& definition, WallTime from);

/// Whether two VTIMEZONEs have one Windows name, and give different offsets.
bool areRivalWindowsZones(const Component& first, const Component& second);

bool usesWindowsZone(const Component& calendar);

/// Replaces each Windows zone by the IANA zone that it was taken for up to format 5.
void restoreFormerZones(Component& calendar);

}  // namespace caviar::ical
