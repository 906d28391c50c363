#pragma once

// Engagements one at a time and in order of their start, so that a year of them is never in memory.
// Each function stops, and returns false, when `visit` returns false.

#include <functional>
#include <vector>

#include "bridge/site/agenda/engagements.h"
#include "bridge/store/events/site_queries.h"
#include "mapping/model/resource_kind.h"

namespace caviar::service {

using EngagementVisitor = std::function<bool(const Engagement&)>;
/// Finds the events, or copies of them, that are wanted in a span of instants.
using FindUpcoming = std::function<std::vector<store::Upcoming>(core::Interval)>;

bool forEachEngagement(const Transaction& tx, core::Interval dates, const FindUpcoming& find,
                       const EngagementVisitor& visit);

/// At least the engagements in which a resource or visitor with one of the wanted roles takes part.
/// No other booking is read.
bool forEachEngagement(const Transaction& tx, core::Interval dates,
                       const std::vector<mapping::Role>& wanted, const EngagementVisitor& visit);

using Purpose = mapping::ResourceKind::Purpose;
/// The kinds of resource that are booked for that purpose.
std::vector<mapping::Role> rolesFor(Purpose purpose);

}  // namespace caviar::service
