#pragma once

// A whole site, row by row, between PostgreSQL and an SQLite file. Both have today's format.

#include <filesystem>

#include "bridge/store/database.h"

namespace caviar::store::postgres {

/// The file does not exist yet.
void copyToFile(Database& snapshot, const std::filesystem::path& file);

/// In place of all that the database holds.
void copyFromFile(const std::filesystem::path& file, Database& transaction);

}  // namespace caviar::store::postgres
