#pragma once

#include "bridge/connectors/mail/intake/incoming.h"
#include "bridge/scheduling/outcome.h"

namespace caviar::service {

/// Handles a REQUEST or a CANCEL from a colleague who is vouched for; they need no account. Books
/// what they may book, and queues the resources' replies. Throws ical::Invalid.
Outcome takeRequest(Transaction& tx, const Incoming& mail, ical::Component calendar);

}  // namespace caviar::service
