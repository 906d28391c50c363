#pragma once

#include <string>

#include "core/intervals.h"

namespace caviar::store {

/// As numbers with spaces between: "begin end begin end".
std::string toText(const core::Intervals& intervals);

/// Throws StorageError.
core::Intervals intervalsFromText(std::string_view text);

}  // namespace caviar::store
