#pragma once

#include <string>
#include <string_view>

namespace caviar::caldav {

/// A DAV:resource-id (RFC 5842, 3.1): the same urn:uuid each time for this key on this site.
/// A principal's key is its path.
std::string resourceIdOf(std::string_view site, std::string_view key);

/// How all of the site's ids begin, so that those of other servers are told apart at once.
std::string startOfResourceIds(std::string_view site);

}  // namespace caviar::caldav
