#include "config/user_names.h"

#include <unicode/normalizer2.h>
#include <unicode/uchar.h>
#include <unicode/unistr.h>

#include <algorithm>

#include "config/table.h"

namespace caviar::config {
namespace {

constexpr std::size_t mostCharactersInName = 64;

/// Bytes that are not UTF-8 become U+FFFD, which no name may have.
std::u32string composedCharactersOf(std::string_view text) {
    UErrorCode status = U_ZERO_ERROR;
    icu::UnicodeString wide =
        icu::UnicodeString::fromUTF8({text.data(), static_cast<std::int32_t>(text.size())});
    if (const icu::Normalizer2* composer = icu::Normalizer2::getNFCInstance(status)) {
        wide = composer->normalize(wide, status);
    }
    std::u32string characters;
    for (std::int32_t at = 0; at < wide.length(); at = wide.moveIndex32(at, 1)) {
        characters += static_cast<char32_t>(wide.char32At(at));
    }
    return characters;
}

bool isInCategories(char32_t character, std::uint32_t mask) {
    return (U_GET_GC_MASK(static_cast<UChar32>(character)) & mask) != 0;
}

}  // namespace

/// Letter by letter, as directories compare. Case folding would turn strauß into strauss.
std::string storedLogin(std::string_view typed) {
    const bool isAscii = std::all_of(typed.begin(), typed.end(),
                                     [](char c) { return static_cast<unsigned char>(c) < 0x80; });
    if (isAscii || typed.find('@') != std::string_view::npos) return lowerCase(std::string(typed));
    icu::UnicodeString lowered;
    for (const char32_t each : composedCharactersOf(typed)) {
        lowered.append(u_tolower(static_cast<UChar32>(each)));
    }
    std::string login;
    return lowered.toUTF8String(login);
}

bool isValidUserName(std::string_view name, NamedBy namer) {
    const std::u32string_view signs =
        namer == NamedBy::Directory ? U"-_.'\u2019 &()+$!#" : U"-_.'\u2019";
    const std::u32string characters = composedCharactersOf(name);
    return !characters.empty() && characters.size() <= mostCharactersInName &&
           (isInCategories(characters.front(), U_GC_L_MASK | U_GC_ND_MASK) ||
            characters.front() == U'_') &&
           characters.back() != U' ' &&
           std::all_of(characters.begin(), characters.end(), [&](char32_t each) {
               return isInCategories(each, U_GC_L_MASK | U_GC_M_MASK | U_GC_ND_MASK) ||
                      signs.find(each) != std::u32string_view::npos;
           });
}

}  // namespace caviar::config
