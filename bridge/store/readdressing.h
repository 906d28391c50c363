#pragma once

// A user's address in the tables that have it in a column.

#include <string>
#include <vector>

#include "bridge/store/database.h"

namespace caviar::store {

/// Whether both addresses have a meeting, a bed or a seat at one time, which one person cannot.
bool holdAtOnce(Database& database, const std::string& one, const std::string& other);

/// In the ledger, and in what is kept of their mail. Returns the UIDs of their threads.
std::vector<std::string> readdressRows(Database& database, const std::string& former,
                                       const std::string& present);

}  // namespace caviar::store
