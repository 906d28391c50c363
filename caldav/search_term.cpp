#include "caldav/search_term.h"

#include <fmt/format.h>

#include <algorithm>

#include "mapping/ical/encoding.h"
#include "mapping/ical/text.h"

namespace caviar::caldav {
namespace {

using Words = std::vector<std::string>;

/// Each needs a word of its own. The longest choose first, since they have the least choice.
bool beginWordsOf(Words typed, Words name) {
    if (typed.size() > name.size()) return false;
    std::sort(typed.begin(), typed.end(),
              [](const std::string& a, const std::string& b) { return a.size() > b.size(); });
    for (const std::string& start : typed) {
        const auto word = std::find_if(name.begin(), name.end(), [&](const std::string& each) {
            return each.starts_with(start);
        });
        if (word == name.end()) return false;
        name.erase(word);
    }
    return true;
}

std::string phraseOf(const Words& words) {
    return fmt::to_string(fmt::join(words, " "));
}

}  // namespace

/// The text is cut short, because every principal is compared with it.
SearchTerm::SearchTerm(std::string_view text, std::string_view type)
    : type_(type),
      text_(ical::foldCase(ical::shortened(ical::trim(text), 1'000))),
      words_(ical::searchWords(text_)) {}

bool SearchTerm::matchesName(std::string_view name) const {
    if (words_.empty()) return fits(ical::foldCase(name), text_);
    Words words = ical::searchWords(name);
    return fits(phraseOf(words), phraseOf(words_)) ||
           (type_ != "equals" && type_ != "ends-with" && beginWordsOf(words_, std::move(words)));
}

bool SearchTerm::matchesAddress(std::string_view address) const {
    constexpr std::string_view scheme = "mailto:";
    return fits(ical::foldCase(address),
                std::string_view(text_).substr(text_.starts_with(scheme) ? scheme.size() : 0));
}

bool SearchTerm::fits(std::string_view value, std::string_view wanted) const {
    if (type_ == "equals") return value == wanted;
    if (type_ == "starts-with") return value.starts_with(wanted);
    if (type_ == "ends-with") return value.ends_with(wanted);
    return value.find(wanted) != std::string_view::npos;
}

}  // namespace caviar::caldav
