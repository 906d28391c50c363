#include "bridge/store/postgres/escaping.h"

#include <algorithm>

#include "mapping/ical/encoding.h"

namespace caviar::store::postgres {
namespace {

constexpr std::string_view escapeLead = "\xF4\x8F";

bool beginsWithEscape(std::string_view text) {
    return text.size() >= 4 && text.starts_with(escapeLead) &&
           static_cast<unsigned char>(text[2]) >= 0xBC;
}

/// Of the character at the start; 0 if PostgreSQL cannot store it as it is.
std::size_t storableLength(std::string_view text) {
    if (text.front() == '\0' || beginsWithEscape(text)) return 0;
    for (std::size_t length = 1; length <= std::min<std::size_t>(4, text.size()); ++length) {
        if (ical::isUtf8(text.substr(0, length))) return length;
    }
    return 0;
}

}  // namespace

std::optional<std::string> escapedText(std::string_view text) {
    if (text.find('\0') == std::string_view::npos &&
        text.find(escapeLead) == std::string_view::npos && ical::isUtf8(text)) {
        return {};
    }
    std::string escaped;
    while (!text.empty()) {
        const std::size_t length = storableLength(text);
        escaped += length > 0 ? text.substr(0, length) : escapeLead;
        if (length == 0) {
            const auto byte = static_cast<unsigned char>(text.front());
            escaped += static_cast<char>(0xBCU | byte >> 6U);
            escaped += static_cast<char>(0x80U | (byte & 0x3FU));
        }
        text.remove_prefix(std::max<std::size_t>(length, 1));
    }
    return escaped;
}

std::optional<std::string> unescapedText(std::string_view text) {
    if (text.find(escapeLead) == std::string_view::npos) return {};
    std::string bytes;
    while (!text.empty()) {
        const bool escaped = beginsWithEscape(text);
        bytes +=
            escaped ? static_cast<char>((text[2] & 0x3) << 6 | (text[3] & 0x3F)) : text.front();
        text.remove_prefix(escaped ? 4 : 1);
    }
    return bytes;
}

}  // namespace caviar::store::postgres
