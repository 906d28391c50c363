#include "mapping/text/po_file.h"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "mapping/ical/text.h"

namespace caviar::mapping {
namespace {

/// The string in quotes at the end of a line, without its escapes.
std::string poStringIn(std::string_view line) {
    std::string text;
    for (std::size_t at = line.find('"') + 1; line.at(at) != '"'; ++at) {
        if (line[at] == '\\') {
            text += std::string_view("\n\t\r\"\\").at(std::string_view("ntr\"\\").find(line[++at]));
        } else {
            text += line[at];
        }
    }
    return text;
}

/// The string that a line begins, by its keyword.
std::string& startPoString(PoEntry& entry, std::string_view line) {
    if (line.starts_with("msgctxt")) return entry.context;
    if (line.starts_with("msgid")) return entry.originals.emplace_back();
    if (line.starts_with("msgstr")) return entry.translations.emplace_back();
    throw std::logic_error("A .po file has the line " + std::string(line));
}

}  // namespace

bool PoEntry::isTranslated() const {
    return !fuzzy && std::find(translations.begin(), translations.end(), "") == translations.end();
}

std::string_view PoEntry::field(std::string_view name) const {
    for (const std::string_view line : ical::split(translations.at(0), '\n')) {
        if (line.starts_with(std::string(name) + ':')) {
            return ical::trim(line.substr(name.size() + 1));
        }
    }
    return {};
}

std::vector<PoEntry> readPoEntries(std::string_view text) {
    std::vector<PoEntry> entries;
    std::string* continued = nullptr;
    bool fuzzy = false;
    for (const std::string_view line : ical::split(text, '\n')) {
        if (line.starts_with("#,")) fuzzy = fuzzy || line.find("fuzzy") != std::string_view::npos;
        if (line.starts_with("#~")) fuzzy = false;  // The flag was the obsolete entry's.
        if (line.starts_with('#')) continue;
        if (continued == nullptr || !line.starts_with('"')) {
            if (entries.empty() ||
                (!entries.back().translations.empty() && !line.starts_with("msgstr"))) {
                entries.emplace_back().fuzzy = std::exchange(fuzzy, false);
            }
            continued = &startPoString(entries.back(), line);
        }
        *continued += poStringIn(line);
    }
    return entries;
}

}  // namespace caviar::mapping
