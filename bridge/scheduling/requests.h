#pragma once

// Keeps the approval requests and waiting lists in step with each booking.

#include "bridge/site/revision.h"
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

}  // namespace caviar::service
