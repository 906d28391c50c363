#pragma once

// Moves what bookings hold, when their events have not changed but are read differently.

#include "bridge/site/transaction.h"

namespace caviar::service {

/// A booking whose claims come out differently now.
struct Shift {
    store::Record record;
    store::Booking booking;
    mapping::Claims wanted;
};

struct FailedShift {
    store::Record record;
    std::string reason;
};

/// Returns the bookings that could not shift. If there are any, the caller must undo what it wrote.
std::vector<FailedShift> shiftAll(Transaction& tx, std::vector<Shift> shifts);

}  // namespace caviar::service
