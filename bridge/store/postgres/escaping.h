#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace caviar::store::postgres {

/// PostgreSQL's text can hold neither NUL nor what is not UTF-8. Such a byte is stored as one of
/// the last 256 code points, and so is each byte of one of those. Empty if there is none.
std::optional<std::string> escapedText(std::string_view text);
std::optional<std::string> unescapedText(std::string_view text);

}  // namespace caviar::store::postgres
