#pragma once

// A site that a proxy serves under a path such as /rooms. Inside the server every path is without
// that prefix: it comes off a request as it arrives, and goes on the answer as it leaves.

#include "caldav/message.h"

namespace caviar::caldav {

/// "/rooms" of "https://example.org/rooms". Empty if the URL has no path.
std::string_view pathIn(std::string_view url);

/// A path or a whole URL without the prefix; as it is if it does not lie under it.
std::string withoutPrefix(std::string_view target, std::string_view prefix);

/// Takes it off the Destination and the hrefs of the body. The request's own path is left alone.
/// `site` is such as "https://example.org/rooms".
void takePrefixOff(Request& request, std::string_view site);

/// Which paths in an answer are this site's.
enum class Paths : std::uint8_t {
    UnderDav,  ///< Others can only be what a client has stored or sent.
    All,
};

/// Puts it on the hrefs of an XML answer.
void putPrefixOnHrefs(Response& response, std::string_view site, Paths paths);
/// Puts it on the headers that lead somewhere.
void putPrefixOnHeaders(Response& response, std::string_view prefix);

}  // namespace caviar::caldav
