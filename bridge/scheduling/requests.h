#pragma once

// Keeps the approval requests and waiting lists in step with each booking.

#include "bridge/site/events/revision.h"
#include "bridge/store/events/requests.h"

namespace caviar::service {

/// Updates a booking's requests after it has been stored. `asked` are the resources whose managers
/// must be asked again. A rescheduled booking goes to the back of a waiting list.
void noteRequests(Transaction& tx, const Revision& revision, const mapping::Roster& roster,
                  const std::set<std::string>& asked, bool rescheduled);

/// Deletes the request, and the events that asked the managers, unless they have answered there.
void dropRequest(Transaction& tx, const store::Request& request);

/// Whether the booking goes on this resource's waiting list, given why the resource was refused.
bool waits(const Transaction& tx, const mapping::Party& party);

/// The resource itself and the rooms that share its space, if they have a waiting list.
core::Neighbours listsAround(const SiteConfig& config, const std::string& id);

/// Adds to `tx.freed` what a booking gives up when its claims change.
void noteFreed(Transaction& tx, const mapping::Claims& before, const mapping::Claims& after);

/// Whether a refusal's code says that other bookings are in the way.
bool meansTaken(std::string_view code);

/// A digest of the settings that decide whether other bookings are in the way on this resource.
/// It is empty if the resource has no waiting list.
std::string waitingTerms(const SiteConfig& config, const std::string& resource);

}  // namespace caviar::service
