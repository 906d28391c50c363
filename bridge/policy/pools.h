#pragma once

#include "bridge/site/events/revision.h"

namespace caviar::service {

/// Puts a resource in the place of each pool that a fresh version invites, and of each that a pool
/// chose for it before: the same one if it can, and else the smallest that is free and fits.
/// Returns the pool's address for each that was chosen. A pool that has none stays in the event,
/// with its reason in `revision.declined`.
std::map<std::string, std::string> chooseFromPools(Transaction& tx, Revision& revision,
                                                   const store::Booking& before);

}  // namespace caviar::service
