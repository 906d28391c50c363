#pragma once

// Whether this process's configuration is the one that was last applied to the database.

#include "bridge/site/transaction.h"

namespace caviar::service {

/// The settings that the stored bookings were worked out with: the zone and the registration.
std::string basisOf(const SiteConfig& config);
/// The name of the fact that has the seats which were last applied.
std::string seatsFact(const std::string& resource);

/// False if another process has since adopted another zone or kind of registration.
bool isConfigCurrent(const Transaction& tx);
/// False if another server has since given one of these resources fewer seats than this one does.
bool hasCurrentSeats(const Transaction& tx, const mapping::Roster& roster);
Error staleConfigError();

/// The name of a random fact, for the forms of those who log in without a cookie.
constexpr const char* formSecret = "form secret";

}  // namespace caviar::service
