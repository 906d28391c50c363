#pragma once

// Bookings that parts and buffers would have kept apart.

#include "bridge/site/transaction.h"

namespace caviar::service {

struct Crowding {
    std::string line;
    std::set<store::ObjectId> bookings;
    bool predatesRule = false;
};

std::vector<Crowding> findCrowding(Transaction& tx);

/// When a server takes up other parts or buffers, the bookings that break them stay, and are
/// remembered as older than the rule. Returns a line about each such pair.
std::vector<std::string> applySpacing(Transaction& tx);

}  // namespace caviar::service
