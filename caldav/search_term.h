#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace caviar::caldav {

/// What someone has typed to find a principal (RFC 3744, 9.4, which leaves the matching to the
/// server). Letter case and surrounding spaces never count.
class SearchTerm {
public:
    /// `type` is a match-type: "equals", "starts-with", "ends-with", or else "contains".
    SearchTerm(std::string_view text, std::string_view type);

    /// Without regard to accents and punctuation. Unless the whole name or its end is asked for,
    /// the typed words may also begin the name's words in any order, as in "archer, al".
    bool matchesName(std::string_view name) const;
    /// Letter by letter, with or without "mailto:".
    bool matchesAddress(std::string_view address) const;

private:
    bool fits(std::string_view value, std::string_view wanted) const;

    std::string type_;
    std::string text_;
    std::vector<std::string> words_;
};

}  // namespace caviar::caldav
