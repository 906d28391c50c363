#pragma once

// A user's address in the tables that have it in a column.

#include <string>
#include <vector>

#include "bridge/store/database.h"

namespace caviar::store {

/// Whether both addresses have a meeting, a bed or a seat at the same time, as one person cannot.
bool holdAtOnce(Database& database, const std::string& one, const std::string& other);

/// Replaces the address in the ledger and the stored mail. Returns the UIDs of the user's threads.
std::vector<std::string> readdressRows(Database& database, const std::string& former,
                                       const std::string& present);

}  // namespace caviar::store
