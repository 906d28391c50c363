#pragma once

// The end of what has expired.

#include "bridge/booking/session.h"

namespace caviar::service {

/// Does what [retention] says, once a day and after it has changed, in transactions of some
/// hundred.
void scavenge(Session& session);

/// Clears slips and check-ins after a week, inbox messages after 30 days, and expired links.
void clearStale(Session& session);

}  // namespace caviar::service
