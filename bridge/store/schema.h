#pragma once

#include "bridge/store/database.h"

namespace caviar::store {

/// What brings a database from one format to the next.
struct Migration {
    const char* sql = "";
    const char* forPostgres = "";  ///< Runs after it, and only there.

    std::string scriptIn(Dialect dialect) const;
};

/// The format's version is how many of these a database has had.
std::span<const Migration> migrations();

/// Throws StorageError if it is that of a newer release.
std::size_t knownVersion(std::int64_t version);

/// What is wrong with the database's files, and rows that no search would find.
std::vector<std::string> faultsIn(Database& database);

/// Intervals are kept in tiers by length, so that a search for what meets a span need look back
/// only as far as the longest of each tier. The table `tiers` has the same limits.
int tierOf(std::int64_t length);

}  // namespace caviar::store
