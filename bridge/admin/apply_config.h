#pragma once

#include "bridge/site/transaction.h"

namespace caviar::service {

/// Who applies the configuration. A running server keeps its own, whatever a command applies.
enum class AppliedBy : std::uint8_t { Server, Command };

/// Updates the database to match the configuration. Creates a calendar for each resource, and
/// recomputes every booking if the zone, the zone database or the registration has changed.
///
/// Throws config::Mistake, naming the bookings, if that would break a law or leave a booking
/// without its resource; the caller must then undo what it wrote. Returns warnings.
std::vector<std::string> applyConfig(Transaction& tx, AppliedBy appliedBy);

/// Whether only the zone database, or the way that times are read, is newer than the stored data.
bool lagsBehindZoneRules(const Transaction& tx);
/// Applies only that change, as `applyConfig` would. Returns warnings.
std::vector<std::string> followZoneRules(Transaction& tx);

}  // namespace caviar::service
