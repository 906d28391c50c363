#pragma once

#include "bridge/store/store.h"

namespace caviar::store::sqlite {

/// Locks one byte of a file beside the database. Null if another has it.
std::unique_ptr<Lock> tryFileLock(const std::filesystem::path& database, const std::string& name);

}  // namespace caviar::store::sqlite
