#pragma once

#include <toml++/toml.h>

#include "config/settings.h"

namespace caviar::config {

std::string lowerCase(std::string text);

/// One TOML table, read by key. Whatever is wrong is thrown as a Mistake with file and line.
class Table {
public:
    /// `title` is as in the file, such as "[site]". A key that is not among `keys` is a mistake.
    Table(const toml::table& table, std::string title, const std::filesystem::path& file,
          const std::vector<std::string>& keys);

    bool has(std::string_view key) const { return table_.contains(key); }
    bool isOff(std::string_view key) const { return table_[key].value_exact<bool>() == false; }
    void require(std::string_view key, std::string_view example) const;

    /// Each returns `otherwise` if the key is not given. Text is trimmed.
    std::string text(std::string_view key, std::string otherwise = {}) const;
    bool flag(std::string_view key, bool otherwise) const;
    std::size_t number(std::string_view key, std::size_t least, std::size_t most,
                       std::size_t otherwise) const;
    double real(std::string_view key, double otherwise) const;
    /// Text that may have several lines.
    std::string prose(std::string_view key) const;
    std::vector<std::string> texts(std::string_view key) const;
    /// Relative to the configuration file.
    std::filesystem::path path(std::string_view key) const;

    std::filesystem::path folder() const { return file_.parent_path(); }

    /// The enumerator whose number is the value's position in `words`.
    template <class Enum>
    Enum choice(std::string_view key, const std::vector<std::string>& words, Enum otherwise) const {
        return has(key) ? static_cast<Enum>(placeAmong(key, words)) : otherwise;
    }

    /// An empty table if it is not given.
    Table table(std::string_view key, const std::vector<std::string>& keys) const;
    std::vector<Table> tables(std::string_view key, const std::vector<std::string>& keys) const;

    /// Throws a Mistake at the key's line, or else the table's.
    [[noreturn]] void fail(std::string_view key, std::string_view complaint) const;

private:
    std::string textOf(std::string_view key, const toml::node& node, bool lines = false) const;
    std::size_t placeAmong(std::string_view key, const std::vector<std::string>& words) const;

    const toml::table& table_;
    std::string title_;
    const std::filesystem::path& file_;
};

}  // namespace caviar::config
