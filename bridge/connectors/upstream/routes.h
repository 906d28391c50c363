#pragma once

// Which requests are the upstream's. Its paths are the same here as there, so a client needs only
// the new host.

#include "bridge/site/transaction.h"
#include "bridge/store/exchange/mirror.h"
#include "caldav/message.h"

namespace caviar::remote {

using Ask = std::function<caldav::Response(const caldav::Request&)>;

/// Who sends a request, and how.
struct Caller {
    store::UpstreamLogin login;
    caldav::Headers credentials;
    std::string origin;       ///< The URL by which they reach this server.
    bool needsMarks = false;  ///< Their client would not show a refusal.
    Ask site;                 ///< Answers them as if there were no upstream.
};

/// Where a client begins to look for calendars.
bool isRoot(std::string_view path);

/// Whether the path could be the upstream's, for any user. Only its CalDAV service is relayed.
bool isWithin(const config::Upstream& upstream, std::string_view path);

/// `login` has no home if the upstream has never known the user.
bool isUpstreams(const service::Transaction& tx, const store::UpstreamLogin& login,
                 std::string_view path);

}  // namespace caviar::remote
