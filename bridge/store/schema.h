#pragma once

#include "bridge/store/database.h"

namespace caviar::store {

/// What brings a database from one format to the next.
struct Migration {
    const char* sql = "";
    const char* forPostgres = "";  ///< Runs after it, and only there.

    std::string scriptIn(Dialect dialect) const;
};

/// A database's format version is the number of these that have been applied to it.
std::span<const Migration> migrations();

/// Returns the version. Throws StorageError if it belongs to a newer release.
std::size_t knownVersion(std::int64_t version);

/// What is wrong with the database's files, and rows that no search would find.
std::vector<std::string> faultsIn(Database& database);

/// Intervals are indexed in tiers by length, so that a search for overlaps need look back only as
/// far as each tier's longest interval. The table `tiers` has the same limits.
int tierOf(std::int64_t length);

}  // namespace caviar::store
