#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

namespace caviar::mapping {

/// Which form goes with a number, from 0. `pluralForms` is that field of a .po file's header, such
/// as "nplurals=2; plural=(n != 1);". Throws std::logic_error if it cannot be read.
std::size_t pluralFormOf(std::string_view pluralForms, std::int64_t number);

}  // namespace caviar::mapping
