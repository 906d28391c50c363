#pragma once

#include "bridge/site/transaction.h"

namespace caviar::service {

struct Audit {
    std::size_t objects = 0;
    std::size_t bookings = 0;
    std::vector<std::string> breaches;  ///< One line each.
    /// About bookings that break a rule which is newer than they are.
    std::vector<std::string> notes;
};

/// Checks the database file, laws 1 to 10, and the gluing invariant: the bookings held are exactly
/// those that the stored calendar objects map to.
Audit audit(Transaction& tx);

}  // namespace caviar::service
