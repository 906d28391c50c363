#pragma once

#include "bridge/store/store.h"

namespace caviar::store {

/// A consistent copy, which takes the place of `file` once it is whole and on disk.
void backUp(Store& store, const std::filesystem::path& file);

/// Backs an SQLite database up. One that is too damaged for that, and so for any server to be
/// using it, is moved instead.
void setAside(const std::filesystem::path& database, const std::filesystem::path& file);

}  // namespace caviar::store
