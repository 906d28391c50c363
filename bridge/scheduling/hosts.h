#pragma once

#include "bridge/scheduling/outcome.h"
#include "bridge/store/exchange/correspondence.h"

namespace caviar::service {

/// The invitations and cancellations that were mailed to the address for events that are not yet
/// over, the latest first.
std::vector<store::Invitation> currentInvitations(const Transaction& tx,
                                                  const std::string& address);

/// The addresses of those who expect the visitor within five years.
std::set<std::string> hostsExpecting(const Transaction& tx, const std::string& visitor);

/// Call this when a mail other than an invitation, such as the one with their links, did not reach
/// a visitor. Tells each of the visitor's hosts, at most once a week. Empty if there is no host.
std::optional<Told> tellHostsUnreached(Transaction& tx, const std::string& visitor,
                                       const std::string& error);

}  // namespace caviar::service
