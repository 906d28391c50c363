#pragma once

// Up to format 5, a Windows zone was whatever ICU maps its name to. Some are now read differently.

#include "bridge/site/transaction.h"

namespace caviar::service {

/// Moves each booking to the times that its sender meant. One that cannot be moved keeps its holds,
/// and its event gets the IANA zone in which it was read before. Organizers are told in both cases.
/// Returns a line about each booking that is still to come.
std::vector<std::string> followWindowsZones(Transaction& tx);

}  // namespace caviar::service
