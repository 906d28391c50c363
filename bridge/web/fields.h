#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace caviar::web {

/// What a form or a query says.
class Fields {
public:
    using Pairs = std::vector<std::pair<std::string, std::string>>;

    Fields() = default;
    Fields(std::initializer_list<Pairs::value_type> pairs) : pairs_(pairs) {}
    /// From application/x-www-form-urlencoded.
    static Fields parse(std::string_view text);

    bool has(std::string_view name) const;
    /// On one line, trimmed, and fit for a calendar; empty if there is no such field.
    std::string operator[](std::string_view name) const;
    /// Like operator[], but keeps line breaks.
    std::string prose(std::string_view name) const;
    /// As it was sent, for a password.
    std::string raw(std::string_view name) const;
    std::vector<std::string> all(std::string_view name) const;
    const Pairs& pairs() const { return pairs_; }

    /// A copy in which `others` replace any fields of the same names.
    Fields with(const Fields& others) const;
    /// Adds those of `others` whose names are not present yet.
    void fallBackOn(const Fields& others);

private:
    Pairs pairs_;
};

/// For a part of a URL.
std::string encoded(std::string_view text);

/// Such as /book?room=oak. Empty values are left out.
std::string address(std::string_view path, const Fields& query);

}  // namespace caviar::web
