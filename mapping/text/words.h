#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace caviar::mapping {

/// The wording of mapping/text/po/ in one language. Immutable.
class Words {
public:
    /// By a code such as "de"; null if the catalogue lacks that language.
    static const Words* in(std::string_view language);
    static const Words& english() { return *in("en"); }
    static std::vector<std::string> languages();

    bool has(std::string_view key) const { return phrases_.contains(key); }
    /// Throws std::logic_error if there is no such key.
    std::string_view operator[](std::string_view key) const;

    /// The phrase, with the texts in place of its {0}, {1} and so on.
    template <class... Texts>
    std::string operator()(std::string_view key, const Texts&... texts) const {
        return filled((*this)[key], {std::string_view(texts)...});
    }
    /// For a phrase with a singular and a plural, such as "{0} seat;{0} seats".
    std::string count(std::string_view key, std::int64_t number) const;
    /// One item of a phrase that is a list, such as the names of the months.
    std::string_view nth(std::string_view key, std::size_t place) const;

private:
    static std::vector<Words> read(std::string_view catalogue);
    static const std::vector<Words>& all();
    static std::string filled(std::string_view phrase, const std::vector<std::string_view>& texts);

    std::unordered_map<std::string_view, std::string_view> phrases_;
};

}  // namespace caviar::mapping
