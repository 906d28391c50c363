#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace caviar::ical {

bool isUtf8(std::string_view text);

/// Removes a byte order mark, and turns UTF-16 and UTF-32, marked or not, into UTF-8. Anything
/// else comes back as it is, since a folded line can only be decoded after unfolding.
std::string narrowed(std::string_view bytes);

/// Whether the text is not UTF-16 or UTF-32. Then `withoutMarks` does the job without a copy.
bool isNarrow(std::string_view bytes);
std::string_view withoutMarks(std::string_view text);

/// One unfolded line as UTF-8 without control characters, which neither iCalendar nor XML can
/// carry. A line that is not UTF-8 is read in `charset`, by default Windows-1252.
std::string decodeLine(std::string_view line, std::string_view charset = {});

/// Whether decodeLine would change nothing.
bool isClean(std::string_view line);

/// For comparing without regard to case, in any script.
std::string foldCase(std::string_view text);

/// The words of a text, without case and accents. In scripts that have no spaces between words,
/// such as Chinese, each character is one.
std::vector<std::string> searchWords(std::string_view text);

/// In UTF-8; empty if there is no such code point.
std::string characterOf(std::int32_t code);

}  // namespace caviar::ical
