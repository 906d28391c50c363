#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace caviar::ical {

/// Names in iCalendar, DAV and mail fold case in ASCII only.
std::string upper(std::string_view text);
std::string lower(std::string_view text);
bool sameLetters(std::string_view a, std::string_view b);

std::string_view trim(std::string_view text);
/// The trimmed parts that are not empty.
std::vector<std::string_view> split(std::string_view text, char separator);
/// A whole number with an optional sign, and nothing else.
std::optional<std::int64_t> toInteger(std::string_view text);

/// At most `bytes` of UTF-8 text, cut between characters and ending in "..." if it was cut.
std::string shortened(std::string_view text, std::size_t bytes);
/// A short excerpt in quotes, for a message.
std::string inQuotes(std::string_view text);

/// The escaping of TEXT values (RFC 5545, 3.3.11).
std::string escapeText(std::string_view text);
std::string unescapeText(std::string_view value);

/// A hash for names that must come out the same each time: 32 hexadecimal digits of SHA-256.
std::string stableHash(std::string_view text);

}  // namespace caviar::ical
