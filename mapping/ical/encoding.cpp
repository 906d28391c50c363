#include "mapping/ical/encoding.h"

#include <unicode/normalizer2.h>
#include <unicode/uchar.h>
#include <unicode/ucnv.h>
#include <unicode/unistr.h>
#include <unicode/ustring.h>

#include <algorithm>
#include <array>

#include "mapping/ical/error.h"
#include "mapping/ical/text.h"

namespace caviar::ical {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view utf8Mark = "\xEF\xBB\xBF";

bool isControl(char c) {
    return (static_cast<unsigned char>(c) < ' ' && c != '\t') || c == '\x7F';
}

/// U+FFFE and U+FFFF are valid UTF-8 but not allowed in XML.
std::size_t findNonCharacter(std::string_view text, std::size_t from) {
    for (auto at = text.find("\xEF\xBF", from); at != std::string_view::npos;
         at = text.find("\xEF\xBF", at + 1)) {
        if (at + 2 < text.size() && (text[at + 2] == '\xBE' || text[at + 2] == '\xBF')) return at;
    }
    return std::string_view::npos;
}

std::string convert(std::string_view bytes, const std::string& charset) {
    UErrorCode status = U_ZERO_ERROR;
    const icu::LocalUConverterPointer converter(ucnv_open(charset.c_str(), &status));
    if (U_FAILURE(status) != 0) {
        throw Invalid("The character set " + inQuotes(decodeLine(charset)) + " is unknown.");
    }
    std::string text;
    icu::UnicodeString(bytes.data(), static_cast<std::int32_t>(bytes.size()), converter.getAlias(),
                       status)
        .toUTF8String(text);
    return text;
}

/// Detects UTF-16 and UTF-32 by a byte order mark, or by the zero bytes of a first ASCII character.
const char* wideCharset(std::string_view bytes) {
    if (bytes.size() < 4) return nullptr;
    const std::array zero{bytes[0] == 0, bytes[1] == 0, bytes[2] == 0, bytes[3] == 0};
    const bool little = bytes.starts_with("\xFF\xFE") || (!zero[0] && zero[1]);
    if (little) return zero[2] && zero[3] ? "UTF-32LE" : "UTF-16LE";
    if (bytes.starts_with("\0\0\xFE\xFF"sv) || (zero[0] && zero[1] && zero[2] && !zero[3])) {
        return "UTF-32BE";
    }
    if (bytes.starts_with("\xFE\xFF") || (zero[0] && !zero[1])) return "UTF-16BE";
    return nullptr;
}

}  // namespace

bool isUtf8(std::string_view text) {
    if (std::all_of(text.begin(), text.end(),
                    [](char c) { return static_cast<unsigned char>(c) < 0x80; })) {
        return true;
    }
    UErrorCode status = U_ZERO_ERROR;
    std::int32_t length = 0;
    u_strFromUTF8(nullptr, 0, &length, text.data(), static_cast<std::int32_t>(text.size()),
                  &status);
    return status != U_INVALID_CHAR_FOUND;
}

std::string narrowed(std::string_view bytes) {
    const char* charset = wideCharset(bytes);
    return std::string(
        withoutMarks(charset != nullptr ? std::string_view(convert(bytes, charset)) : bytes));
}

bool isNarrow(std::string_view bytes) {
    return wideCharset(bytes) == nullptr;
}

std::string_view withoutMarks(std::string_view text) {
    while (text.starts_with(utf8Mark)) text.remove_prefix(utf8Mark.size());
    return text;
}

std::string decodeLine(std::string_view line, std::string_view charset) {
    const bool declared = !charset.empty() && !lower(charset).starts_with("utf") &&
                          !sameLetters(charset, "iso-8859-1") && !sameLetters(charset, "us-ascii");
    std::string text = isUtf8(line)
                           ? std::string(line)
                           : convert(line, declared ? std::string(charset) : "windows-1252");
    std::replace_if(text.begin(), text.end(), isControl, ' ');
    for (auto at = findNonCharacter(text, 0); at != std::string::npos;
         at = findNonCharacter(text, at)) {
        text[at + 2] = '\xBD';  // U+FFFD, the replacement character.
    }
    return text;
}

bool isClean(std::string_view line) {
    if (std::all_of(line.begin(), line.end(), [](char c) { return c >= ' ' && c < '\x7F'; })) {
        return true;
    }
    return std::none_of(line.begin(), line.end(), isControl) && isUtf8(line) &&
           findNonCharacter(line, 0) == std::string_view::npos;
}

std::string foldCase(std::string_view text) {
    std::string folded;
    icu::UnicodeString::fromUTF8({text.data(), static_cast<std::int32_t>(text.size())})
        .foldCase()
        .toUTF8String(folded);
    return folded;
}

std::vector<std::string> searchWords(std::string_view text) {
    icu::UnicodeString letters =
        icu::UnicodeString::fromUTF8({text.data(), static_cast<std::int32_t>(text.size())});
    UErrorCode status = U_ZERO_ERROR;
    if (const icu::Normalizer2* normalizer = icu::Normalizer2::getNFKDInstance(status)) {
        letters = normalizer->normalize(letters, status);
    }
    letters.foldCase();
    std::vector<std::string> words;
    bool inWord = false;
    for (std::int32_t at = 0; at < letters.length(); at = letters.moveIndex32(at, 1)) {
        const UChar32 code = letters.char32At(at);
        const auto type = static_cast<UCharCategory>(u_charType(code));
        if (type == U_NON_SPACING_MARK || type == U_COMBINING_SPACING_MARK) continue;
        const bool isLetter = u_isalnum(code) != 0;
        const bool alone = u_getIntPropertyValue(code, UCHAR_LINE_BREAK) == U_LB_IDEOGRAPHIC;
        if (isLetter && (alone || !inWord)) words.emplace_back();
        if (isLetter) words.back() += characterOf(code);
        inWord = isLetter && !alone;
    }
    return words;
}

std::string characterOf(std::int32_t code) {
    std::string text;
    icu::UnicodeString(static_cast<UChar32>(code)).toUTF8String(text);
    return text;
}

}  // namespace caviar::ical
