#pragma once

#include "bridge/store/sqlite/connection.h"

namespace caviar::store::sqlite {

/// Makes an empty file if there is none. A site holds password hashes and private events, so only
/// the file's owner may read it.
void createPrivately(const std::filesystem::path& file);

/// Brings the database to today's format in one transaction. One from a newer release, or from
/// another program, is refused untouched.
void migrate(Connection& database);

}  // namespace caviar::store::sqlite
