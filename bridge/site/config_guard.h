#pragma once

// Whether this process's configuration is the one that was last applied to the database.

#include "bridge/site/transaction.h"

namespace caviar::service {

/// The settings that the stored bookings were worked out with: the zone and the registration.
std::string basisOf(const SiteConfig& config);
/// The name of the fact that stores the resource's seats, as last applied.
std::string seatsFact(const std::string& resource);

/// False if another process has since applied a different time zone or kind of registration.
bool isConfigCurrent(const Transaction& tx);
/// False if another server has since given one of these resources fewer seats than this one does.
bool hasCurrentSeats(const Transaction& tx, const mapping::Roster& roster);
Error staleConfigError();

/// The name of the fact that stores a random secret. It protects the forms of users who log in
/// without a cookie.
constexpr const char* formSecret = "form secret";

}  // namespace caviar::service
