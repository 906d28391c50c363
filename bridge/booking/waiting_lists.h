#pragma once

// Gives freed time to the bookings that wait for it.
//
// Trying a booking again is costly. So a request remembers the terms (see `waitingTerms`) under
// which other bookings were last found in its way. While those terms hold, only freed time that
// touches what it wants can help it, and it is left alone otherwise.

#include "bridge/site/transaction.h"
#include "bridge/store/events/requests.h"

namespace caviar::service {

/// Offers the time that this transaction has freed to the waiting lists, longest wait first.
void serveWaitingLists(Transaction& tx);

/// The waiting bookings that a new configuration may have helped, longest wait first.
std::vector<store::Request> waitersToReview(const Transaction& tx);
/// Tries one of those again.
void reviewWaiter(Transaction& tx, const store::Request& seen);

}  // namespace caviar::service
