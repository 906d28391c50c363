#pragma once

#include "bridge/connectors/mail/intake/incoming.h"
#include "bridge/scheduling/outcome.h"

namespace caviar::service {

/// Tells each host whose guest was not reached, and records that in the event. A bounce cannot be
/// authenticated, so it frees nothing, and counts only once for each invitation that was sent.
Outcome takeBounce(Transaction& tx, const Incoming& mail);

}  // namespace caviar::service
