#pragma once

// When a resource cannot be booked, whatever its bookings are.

#include "bridge/site/transaction.h"
#include "bridge/store/events/closures.h"

namespace caviar::service {

/// The resource's own closures, and those of the rooms that share its space.
std::vector<store::Closure> closuresOf(const Transaction& tx, const mapping::Resource& resource);
/// Describes a closure by its dates and its reason.
std::string wordsOf(const store::Closure& closure, const mapping::Words& say);

/// The part of the times that is outside the opening hours.
core::Intervals outsideHours(const SiteConfig& config, const core::Policy& policy,
                             const core::Intervals& times);

/// The times in the span that a resource's hours, holidays, notice, horizon and closures rule out.
core::Intervals barredIn(const Transaction& tx, const mapping::Resource& resource,
                         core::Interval span);

}  // namespace caviar::service
