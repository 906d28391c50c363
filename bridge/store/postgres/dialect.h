#pragma once

// What differs between SQLite and PostgreSQL, so that the tables are written only once.

#include <optional>
#include <string>
#include <string_view>

namespace caviar::store::postgres {

/// Numbers the parameters, and respells instr(), CROSS JOIN with a condition, INDEXED BY, and a
/// search of the form `FROM tiers CROSS JOIN table USING (tier) WHERE`.
std::string translateStatement(std::string_view sql);

/// Respells the types. Text is compared byte by byte, and a column `id` counts by itself.
std::string translateSchema(std::string_view sql);

/// PostgreSQL's text can hold neither NUL nor what is not UTF-8. Such a byte is stored as one of
/// the last 256 code points, and so is each byte of one of those. Empty if there is none.
std::optional<std::string> escapedText(std::string_view text);
std::optional<std::string> unescapedText(std::string_view text);

}  // namespace caviar::store::postgres
