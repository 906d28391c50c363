#pragma once

// Copies a whole site, row by row, between PostgreSQL and an SQLite file. Both must have the
// current format.

#include <filesystem>

#include "bridge/store/database.h"

namespace caviar::store::postgres {

/// The file must not exist yet.
void copyToFile(Database& snapshot, const std::filesystem::path& file);

/// Replaces everything in the database.
void copyFromFile(const std::filesystem::path& file, Database& transaction);

}  // namespace caviar::store::postgres
