#pragma once

#include "bridge/store/store.h"

namespace caviar::store {

/// Makes a consistent copy, which replaces `file` only once it is complete and on disk.
void backUp(Store& store, const std::filesystem::path& file);

/// Backs up an SQLite database. If it is too damaged to copy, no server can be using it, so the
/// file is moved instead.
void setAside(const std::filesystem::path& database, const std::filesystem::path& file);

}  // namespace caviar::store
