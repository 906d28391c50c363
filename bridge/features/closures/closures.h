#pragma once

#include "bridge/site/transaction.h"
#include "bridge/store/events/closures.h"

namespace caviar::service {

/// Closes a resource on some dates. Bookings on those dates stay, and their organizers are told.
/// Returns a line about each such booking.
std::vector<std::string> close(Transaction& tx, const std::string& actor,
                               const store::Closure& closure);

/// Returns whether any of the dates was closed.
bool reopen(Transaction& tx, const std::string& actor, const std::string& resource,
            core::Interval dates);

}  // namespace caviar::service
