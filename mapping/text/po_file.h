#pragma once

// Reads gettext's .po format. Its own library would need files and installed locales at run time.

#include <string>
#include <string_view>
#include <vector>

namespace caviar::mapping {

struct PoEntry {
    std::string context;                    ///< msgctxt.
    std::vector<std::string> originals;     ///< msgid, and msgid_plural if there is one.
    std::vector<std::string> translations;  ///< msgstr, or one for each plural form.
    bool fuzzy = false;                     ///< A tool's guess, which no translator has approved.

    bool isHeader() const { return context.empty() && originals.at(0).empty(); }
    bool isTranslated() const;
    /// Of a header: the value of a field such as "Language". Empty if there is none.
    std::string_view field(std::string_view name) const;
};

/// Requires UTF-8 that `msgfmt --check` accepts. Obsolete entries are left out.
std::vector<PoEntry> readPoEntries(std::string_view text);

}  // namespace caviar::mapping
