#pragma once

#include <string>

namespace caviar::store {

/// That many unpredictable bytes, in hexadecimal.
std::string randomHex(std::size_t bytes);

}  // namespace caviar::store
