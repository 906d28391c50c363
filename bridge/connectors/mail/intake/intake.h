#pragma once

#include "bridge/connectors/mail/intake/incoming.h"
#include "bridge/scheduling/outcome.h"

namespace caviar::service {

/// Books, cancels or records an answer, if the sender may. Queues the replies, tells someone if it
/// fails, and logs the outcome. The site must have mail.
Outcome takeMail(Transaction& tx, const Incoming& mail);

}  // namespace caviar::service
