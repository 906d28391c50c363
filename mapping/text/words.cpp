#include "mapping/text/words.h"

#include <deque>
#include <stdexcept>
#include <utility>

#include "mapping/ical/text.h"
#include "mapping/text/plural_forms.h"
#include "mapping/text/po_file.h"

namespace caviar::embedded {
/// caviar.pot, and then each .po file.
std::string_view catalogues_po();
}  // namespace caviar::embedded

namespace caviar::mapping {
namespace {

// A phrase with plural forms is kept as its Plural-Forms and then the forms, with this between
// them. So one that is not translated keeps the English rule.
constexpr char formSeparator = '\0';

std::string phraseOf(const PoEntry& entry, const PoEntry& header, bool isEnglish) {
    const std::vector<std::string>& forms = isEnglish ? entry.originals : entry.translations;
    if (entry.originals.size() == 1) return forms.at(0);
    std::string phrase(header.field("Plural-Forms"));
    for (const std::string& each : forms) phrase.append(1, formSeparator).append(each);
    return phrase;
}

}  // namespace

std::vector<Words> Words::read(std::string_view catalogue) {
    static std::deque<std::string> texts;  // What the phrases point into. Only all() calls this.
    const auto keep = [](std::string text) -> std::string_view {
        return texts.emplace_back(std::move(text));
    };
    std::vector<Words> languages;
    PoEntry header;
    for (const PoEntry& entry : readPoEntries(catalogue)) {
        const bool isEnglish = languages.size() == 1;
        if (entry.isHeader()) {
            header = entry;
            languages.push_back(languages.empty() ? Words() : languages.front());
            languages.back().phrases_["language"] = keep(std::string(header.field("Language")));
        } else if (isEnglish || entry.isTranslated()) {
            languages.back().phrases_[keep(entry.context)] =
                keep(phraseOf(entry, header, isEnglish));
        }
    }
    return languages;
}

const std::vector<Words>& Words::all() {
    static const std::vector<Words> languages = read(embedded::catalogues_po());
    return languages;
}

const Words* Words::in(std::string_view language) {
    for (const Words& each : all()) {
        if (each["language"] == language) return &each;
    }
    return nullptr;
}

std::vector<std::string> Words::languages() {
    std::vector<std::string> codes;
    for (const Words& each : all()) codes.emplace_back(each["language"]);
    return codes;
}

std::string_view Words::operator[](std::string_view key) const {
    const auto found = phrases_.find(key);
    if (found == phrases_.end()) throw std::logic_error("The catalogue lacks " + std::string(key));
    return found->second;
}

std::string Words::count(std::string_view key, std::int64_t number) const {
    const std::vector<std::string_view> parts = ical::split((*this)[key], formSeparator);
    return filled(parts.at(1 + pluralFormOf(parts.front(), number)), {std::to_string(number)});
}

std::string_view Words::nth(std::string_view key, std::size_t place) const {
    return ical::split((*this)[key], ';').at(place);
}

std::string Words::filled(std::string_view phrase, const std::vector<std::string_view>& texts) {
    std::string result;
    for (auto open = phrase.find('{'); open != std::string_view::npos; open = phrase.find('{')) {
        result.append(phrase.substr(0, open));
        result.append(texts.at(static_cast<std::size_t>(phrase.at(open + 1) - '0')));
        phrase.remove_prefix(open + 3);
    }
    return result.append(phrase);
}

}  // namespace caviar::mapping
