#pragma once

#include "bridge/service/work.h"

namespace caviar::service {

/// The invitations and cancellations that were mailed to the address for events that are not yet
/// over, the latest first.
std::vector<store::Invitation> currentInvitations(const Work& work, const std::string& address);

}  // namespace caviar::service
