#pragma once

// Deletes expired data.

#include "bridge/booking/session.h"

namespace caviar::service {

/// Applies the [retention] settings, once a day and after they change. Each transaction handles a
/// few hundred objects.
void scavenge(Session& session);

/// Clears slips and check-ins after a week, inbox messages after 30 days, and expired links.
void clearStale(Session& session);

}  // namespace caviar::service
