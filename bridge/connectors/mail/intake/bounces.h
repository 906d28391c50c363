#pragma once

#include "bridge/connectors/mail/intake/incoming.h"
#include "bridge/scheduling/outcome.h"

namespace caviar::service {

/// Tells each host whose guest was not reached, and marks the guest so in the event. Nobody can
/// vouch for a bounce, so it frees nothing, and counts once for each invitation that was sent.
Outcome takeBounce(Transaction& tx, const Incoming& mail);

}  // namespace caviar::service
