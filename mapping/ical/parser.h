#pragma once

#include <string_view>
#include <vector>

#include "mapping/ical/component.h"

namespace caviar::ical {

/// Reads exactly one VCALENDAR, however it was saved: any byte order mark, UTF-16, a legacy
/// `charset`, any line ends, folds anywhere, names in any case. Throws Invalid, naming the line.
Component parse(std::string_view bytes, std::string_view charset = {});

/// Reads a component that stands in no VCALENDAR.
Component parsePart(std::string_view text);

/// Receives an entry, and the number of the VCALENDAR that it is in.
using EntrySink = std::function<void(std::size_t, const Component&)>;

/// Reads a whole file, which may hold several VCALENDARs and text after their end. If there is a
/// `sink`, it receives every component that is not ancillary, and the result omits those.
std::vector<Component> parseFile(std::string_view bytes, std::string_view charset = {},
                                 const EntrySink& sink = {});

}  // namespace caviar::ical
