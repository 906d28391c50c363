#pragma once

#include "bridge/store/store.h"

namespace caviar::store {

/// A consistent copy, which takes the place of `file` once it is whole and on disk.
void backUp(Store& store, const std::filesystem::path& file);

/// Makes the site's database hold what `source` holds, in one transaction, so that a server may be
/// using it. What it held is kept under the name that is returned; that is empty if there was none.
std::filesystem::path overwrite(const std::filesystem::path& database, Store& source);

}  // namespace caviar::store
