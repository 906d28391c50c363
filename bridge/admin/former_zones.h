#pragma once

// Up to format 5, a Windows zone was whatever ICU maps its name to. Some are now read otherwise.

#include "bridge/site/transaction.h"

namespace caviar::service {

/// Moves each booking to the times that its sender meant. One that cannot have them keeps what it
/// holds, and its event is given the IANA zone in which it was read. Organizers are told of both.
/// Returns a line about each booking that is still to come.
std::vector<std::string> followWindowsZones(Transaction& tx);

}  // namespace caviar::service
