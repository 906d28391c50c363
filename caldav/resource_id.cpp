#include "caldav/resource_id.h"

#include <fmt/core.h>

#include "mapping/ical/text.h"

namespace caviar::caldav {

/// Version 8 and the variant are those of RFC 9562, 5.8.
std::string resourceIdOf(std::string_view site, std::string_view key) {
    const std::string hash = ical::stableHash(fmt::format("{} {}", site, key));
    return fmt::format("{}{}-8{}-8{}-{}", startOfResourceIds(site), hash.substr(0, 4),
                       hash.substr(4, 3), hash.substr(7, 3), hash.substr(10, 12));
}

std::string startOfResourceIds(std::string_view site) {
    return fmt::format("urn:uuid:{}-", ical::stableHash(site).substr(0, 8));
}

}  // namespace caviar::caldav
