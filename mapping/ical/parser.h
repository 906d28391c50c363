#pragma once

#include <string_view>
#include <vector>

#include "mapping/ical/component.h"

namespace caviar::ical {

/// Reads exactly one VCALENDAR, however it was saved: any byte order mark, UTF-16, a legacy
/// `charset`, any line ends, folds anywhere, names in any case. Throws Invalid, naming the line.
Component parse(std::string_view bytes, std::string_view charset = {});

/// Reads a VTIMEZONE that stands in no VCALENDAR.
Component parseZone(std::string_view text);

/// Reads a whole file, which may also hold several VCALENDARs and notes after their end.
std::vector<Component> parseFile(std::string_view bytes, std::string_view charset = {});

}  // namespace caviar::ical
