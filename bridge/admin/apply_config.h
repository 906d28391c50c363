#pragma once

#include "bridge/site/transaction.h"

namespace caviar::service {

/// A running server keeps its own configuration, whatever a command has taken up meanwhile.
enum class AppliedBy : std::uint8_t { Server, Command };

/// Brings the database into line with the configuration: a calendar for each resource, and every
/// booking worked out afresh if the zone, the zone database or the registration has changed.
///
/// Throws config::Mistake, naming the bookings, if that would break a law or orphan one; the caller
/// must then undo what it wrote. Returns warnings.
std::vector<std::string> applyConfig(Transaction& tx, AppliedBy appliedBy);

/// Whether only the zone database, or the way that times are read, is newer than the stored data.
bool lagsBehindZoneRules(const Transaction& tx);
/// Takes up just that, as `applyConfig` would. Returns warnings.
std::vector<std::string> followZoneRules(Transaction& tx);

}  // namespace caviar::service
