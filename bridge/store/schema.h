#pragma once

#include "bridge/store/sqlite.h"

namespace caviar::store {

/// Brings the database to today's format in one transaction. One from a newer release, or from
/// another program, is refused untouched.
void migrate(Database& database);

/// What SQLite finds wrong with the file, and rows that no search would find.
std::vector<std::string> faultsIn(Database& database);

/// Intervals are kept in tiers by length, so that a search for what meets a span need look back
/// only as far as the longest of each tier. The table `tiers` has the same limits.
int tierOf(std::int64_t length);

}  // namespace caviar::store
