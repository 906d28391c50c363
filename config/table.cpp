#include "config/table.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace caviar::config {

Table::Table(const toml::table& table, std::string title, const std::filesystem::path& file,
             const std::vector<std::string>& keys)
    : table_(table), title_(std::move(title)), file_(file) {
    for (const auto& [key, value] : table) {
        if (std::find(keys.begin(), keys.end(), key.str()) != keys.end()) continue;
        std::string hint = suggestionFor(key.str(), keys);
        if (hint.empty()) hint = fmt::format(" Known here: {}.", fmt::join(keys, ", "));
        fail(key.str(), fmt::format("unknown key \"{}\" in {}.{}", key.str(), title_, hint));
    }
}

void Table::require(std::string_view key, std::string_view example) const {
    if (!has(key)) {
        fail(key, fmt::format("{} needs {}, such as {} = {}.", title_, key, key, example));
    }
}

std::string Table::textOf(std::string_view key, const toml::node& node, bool lines) const {
    if (!node.is_string()) fail(key, fmt::format("{} must be text in quotes.", key));
    std::string value = node.as_string()->get();
    if (lines) std::erase(value, '\r');
    if (std::any_of(value.begin(), value.end(), [&](unsigned char c) {
            return (c < ' ' && c != '\t' && !(lines && c == '\n')) || c == 0x7F;
        })) {
        fail(key, fmt::format("{} holds a control character. A backslash is written \\\\.", key));
    }
    const std::size_t first = value.find_first_not_of(" \t\n");
    if (first == std::string::npos) fail(key, fmt::format("{} is empty.", key));
    return value.substr(first, value.find_last_not_of(" \t\n") - first + 1);
}

std::string Table::text(std::string_view key, std::string otherwise) const {
    return has(key) ? textOf(key, *table_.get(key)) : std::move(otherwise);
}

std::string Table::prose(std::string_view key) const {
    return has(key) ? textOf(key, *table_.get(key), true) : "";
}

double Table::real(std::string_view key, double otherwise) const {
    if (!has(key)) return otherwise;
    const std::optional<double> value =
        table_[key].is_number() ? table_[key].value<double>() : std::nullopt;
    if (!value || !std::isfinite(*value)) {
        fail(key, fmt::format("{} must be a number, without quotes.", key));
    }
    return *value;
}

bool Table::flag(std::string_view key, bool otherwise) const {
    if (has(key) && !table_[key].is_boolean()) {
        fail(key, fmt::format("{} must be true or false, without quotes.", key));
    }
    return table_[key].value_or(otherwise);
}

std::size_t Table::number(std::string_view key, std::size_t least, std::size_t most,
                          std::size_t otherwise) const {
    if (!has(key)) return otherwise;
    const std::int64_t value = table_[key].value_exact<std::int64_t>().value_or(-1);
    if (value < 0 || static_cast<std::size_t>(value) < least ||
        static_cast<std::size_t>(value) > most) {
        fail(key, fmt::format("{} must be a whole number from {} to {}, without quotes.", key,
                              least, most));
    }
    return static_cast<std::size_t>(value);
}

std::vector<std::string> Table::texts(std::string_view key) const {
    std::vector<std::string> values;
    if (!has(key)) return values;
    if (!table_[key].is_array()) {
        fail(key, fmt::format("{0} must be a list, such as {0} = [\"{1}\"].", key,
                              table_[key].value_or(std::string("one"))));
    }
    for (const toml::node& each : *table_[key].as_array()) values.push_back(textOf(key, each));
    return values;
}

std::filesystem::path Table::path(std::string_view key) const {
    return has(key) ? folder() / text(key) : std::filesystem::path();
}

std::size_t Table::placeAmong(std::string_view key, const std::vector<std::string>& words) const {
    const std::string value = text(key);
    const auto found = std::find(words.begin(), words.end(), lowerCase(value));
    if (found == words.end()) {
        fail(key, fmt::format("{} cannot be \"{}\"; it is one of {}.{}", key, value,
                              fmt::join(words, ", "), suggestionFor(value, words)));
    }
    return static_cast<std::size_t>(found - words.begin());
}

Table Table::table(std::string_view key, const std::vector<std::string>& keys) const {
    static const toml::table nothing;
    if (has(key) && !table_[key].is_table()) {
        fail(key, fmt::format("{0} must be a section, headed [{0}].", key));
    }
    return {has(key) ? *table_[key].as_table() : nothing, fmt::format("[{}]", key), file_, keys};
}

std::vector<Table> Table::tables(std::string_view key, const std::vector<std::string>& keys) const {
    std::vector<Table> found;
    if (!has(key)) return found;
    if (!table_[key].is_array_of_tables()) {
        fail(key, fmt::format("each {0} is headed [[{0}]], with two brackets.", key));
    }
    for (const toml::node& each : *table_[key].as_array()) {
        found.emplace_back(*each.as_table(), fmt::format("[[{}]]", key), file_, keys);
    }
    return found;
}

void Table::fail(std::string_view key, std::string_view complaint) const {
    const toml::node& place = has(key) ? *table_.get(key) : static_cast<const toml::node&>(table_);
    throw Mistake(fmt::format("{}:{}: {}", file_.string(),
                              std::max<toml::source_index>(place.source().begin.line, 1),
                              complaint));
}

}  // namespace caviar::config
