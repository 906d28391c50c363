#include "bridge/features/reports/table_text.h"

#include <Poco/JSON/Stringifier.h>
#include <fmt/format.h>

#include <sstream>

#include "mapping/ical/text.h"
#include "mapping/text/wording.h"

namespace caviar::service {
namespace {

using Row = std::vector<std::string>;

/// Spreadsheets pass over spaces and quotes, and some take the full-width signs too.
bool beginsFormula(std::string_view text) {
    text.remove_prefix(std::min(text.find_first_not_of(" \""), text.size()));
    const std::array<std::string_view, 8> signs{"=", "+", "-", "@", "＝", "＋", "－", "＠"};
    return std::any_of(signs.begin(), signs.end(),
                       [&](std::string_view each) { return text.starts_with(each); });
}

std::string csvCell(const std::string& raw) {
    const std::string text = mapping::printable(raw);
    std::string cell;
    for (std::size_t at = 0; at < text.size(); ++at) {
        const bool mayBeginCell = at == 0 || text[at - 1] == ';' || text[at - 1] == ',';
        if (mayBeginCell && beginsFormula(std::string_view(text).substr(at))) cell += '\'';
        cell.append(text[at] == '"' ? 2 : 1, text[at]);
    }
    return cell.find_first_of("\",;") == std::string::npos ? cell : '"' + cell + '"';
}

std::string jsonString(const std::string& text) {
    std::ostringstream quoted;
    Poco::JSON::Stringifier::formatString(text, quoted);
    return quoted.str();
}

std::size_t widthOf(std::string_view text) {
    return static_cast<std::size_t>(std::count_if(text.begin(), text.end(), [](char each) {
        return (static_cast<unsigned char>(each) & 0xC0U) != 0x80U;
    }));
}

std::vector<Row> withHeading(const Table& table, std::string (*write)(const std::string&)) {
    std::vector<Row> rows{table.columns};
    rows.insert(rows.end(), table.rows.begin(), table.rows.end());
    for (Row& row : rows) std::transform(row.begin(), row.end(), row.begin(), write);
    return rows;
}

}  // namespace

bool isNumeric(std::string_view column) {
    const std::array<std::string_view, 6> names{"places",   "total", "nights",
                                                "bookings", "hours", "percent"};
    return std::find(names.begin(), names.end(), column) != names.end();
}

std::string asCsv(const Table& table) {
    std::string text;
    for (const Row& row : withHeading(table, csvCell)) {
        text += fmt::format("{}\r\n", fmt::join(row, ","));
    }
    return text;
}

/// Scripts may rely on a row to a line and on the digits of numbers, which Poco's own layout and
/// doubles would change.
std::string asJson(const Table& table) {
    std::vector<std::string> objects;
    for (const Row& row : table.rows) {
        Row members;
        for (std::size_t place = 0; place < row.size(); ++place) {
            const std::string number = row[place].empty() ? "null" : row[place];
            members.push_back(
                fmt::format("{}: {}", jsonString(table.columns[place]),
                            isNumeric(table.columns[place]) ? number : jsonString(row[place])));
        }
        objects.push_back(fmt::format("\n  {{{}}}", fmt::join(members, ", ")));
    }
    return fmt::format("[{}\n]\n", fmt::join(objects, ","));
}

std::string asText(const Table& table) {
    const std::vector<Row> rows =
        withHeading(table, [](const std::string& cell) { return mapping::printable(cell); });
    std::vector<std::size_t> widths(table.columns.size());
    for (const Row& row : rows) {
        for (std::size_t place = 0; place < row.size(); ++place) {
            widths[place] = std::max(widths[place], std::min<std::size_t>(widthOf(row[place]), 60));
        }
    }
    std::string text;
    for (const Row& row : rows) {
        std::string line;
        for (std::size_t place = 0; place < row.size(); ++place) {
            line.append(row[place])
                .append(2 + widths[place] - std::min(widths[place], widthOf(row[place])), ' ');
        }
        text.append(line, 0, line.find_last_not_of(' ') + 1).append("\n");
    }
    return text;
}

}  // namespace caviar::service
