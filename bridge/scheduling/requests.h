#pragma once

// Who waits for what, kept in step with each booking.

#include "bridge/site/revision.h"

namespace caviar::service {

/// After a booking has been stored. `asked` are the resources whose managers are to be asked
/// afresh. A change of time also goes to the back of a waiting list.
void noteRequests(Transaction& tx, const Revision& revision, const mapping::Roster& roster,
                  const std::set<std::string>& asked, bool rescheduled);

/// With the events in which it was put to the managers, unless they have answered there.
void dropRequest(Transaction& tx, const store::Request& request);

/// Whether an invitation that was refused with that code waits for the resource.
bool waits(const Transaction& tx, const mapping::Party& party);

}  // namespace caviar::service
