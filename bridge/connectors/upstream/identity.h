#pragma once

#include "bridge/connectors/upstream/upstream_accounts.h"
#include "bridge/net/dav_client.h"

namespace caviar::remote {

/// Asks the server who has the client's login (RFC 5397). Empty if it refuses the login. Throws
/// net::Failure.
std::optional<service::Identity> identify(const DavClient& client);

}  // namespace caviar::remote
