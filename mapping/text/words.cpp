#include "mapping/text/words.h"

#include <stdexcept>

#include "mapping/ical/text.h"

namespace caviar::embedded {
std::string_view catalogue_txt();
}

namespace caviar::mapping {

std::vector<Words> Words::read(std::string_view catalogue) {
    std::vector<Words> languages;
    for (const std::string_view line : ical::split(catalogue, '\n')) {
        if (line.starts_with('#')) continue;
        const std::vector<std::string_view> cells = ical::split(line, '|');
        if (languages.empty()) languages.resize(cells.size() - 1);
        for (std::size_t place = 0; place < languages.size(); ++place) {
            languages[place].phrases_.emplace(cells.front(), cells.at(place + 1));
        }
    }
    return languages;
}

const std::vector<Words>& Words::all() {
    static const std::vector<Words> languages = read(embedded::catalogue_txt());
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
    return filled(nth(key, number == 1 ? 0 : 1), {std::to_string(number)});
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
