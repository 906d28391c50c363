#include "bridge/features/reports/table_text.h"

#include <Poco/JSON/Stringifier.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <sstream>
#include <utility>

#include "mapping/ical/text.h"
#include "mapping/text/wording.h"

namespace caviar::service {
namespace {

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

/// Making a stream takes longer than quoting a cell, so `scratch` is used again.
std::string jsonString(const std::string& text, std::ostringstream& scratch) {
    scratch.str("");
    Poco::JSON::Stringifier::formatString(text, scratch);
    return scratch.str();
}

std::size_t widthOf(std::string_view text) {
    return static_cast<std::size_t>(std::count_if(text.begin(), text.end(), [](char each) {
        return (static_cast<unsigned char>(each) & 0xC0U) != 0x80U;
    }));
}

/// Passes the heading and then each row to one function.
class LineWriter final : public TableWriter {
public:
    explicit LineWriter(std::function<bool(ReportRow)> write) : write_(std::move(write)) {}

    void begin(ReportRow columns) override { write_(std::move(columns)); }
    bool add(ReportRow row) override { return write_(std::move(row)); }

private:
    std::function<bool(ReportRow)> write_;
};

void forEachLine(const TableSource& source, const std::function<void(ReportRow)>& visit) {
    LineWriter writer([&](ReportRow line) {
        visit(std::move(line));
        return true;
    });
    source(writer);
}

}  // namespace

bool isNumeric(std::string_view column) {
    const std::array<std::string_view, 6> names{"places",   "total", "nights",
                                                "bookings", "hours", "percent"};
    return std::find(names.begin(), names.end(), column) != names.end();
}

TableSource sourceOf(const Table& table) {
    return [&table](TableWriter& writer) {
        writer.begin(table.columns);
        for (const ReportRow& row : table.rows) {
            if (!writer.add(row)) return;
        }
    };
}

Table firstRowsOf(const TableSource& source, std::size_t most) {
    Table table;
    LineWriter writer([&](ReportRow line) {
        (table.columns.empty() ? table.columns : table.rows.emplace_back()) = std::move(line);
        return table.rows.size() < most;
    });
    source(writer);
    return table;
}

void writeCsv(const TableSource& source, const TextOutput& output) {
    forEachLine(source, [&](ReportRow line) {
        std::transform(line.begin(), line.end(), line.begin(), csvCell);
        output(fmt::format("{}\r\n", fmt::join(line, ",")));
    });
}

/// Scripts may rely on a row to a line and on the digits of numbers, which Poco's own layout and
/// doubles would change.
void writeJson(const TableSource& source, const TextOutput& output) {
    ReportRow columns;
    std::string_view separator;
    std::ostringstream scratch;
    output("[");
    forEachLine(source, [&](ReportRow line) {
        if (columns.empty()) return columns.swap(line);
        for (std::size_t place = 0; place < line.size(); ++place) {
            std::string& cell = line[place];
            if (!isNumeric(columns[place])) cell = jsonString(cell, scratch);
            cell = fmt::format("{}: {}", jsonString(columns[place], scratch),
                               cell.empty() ? "null" : cell);
        }
        output(fmt::format("{}\n  {{{}}}", std::exchange(separator, ","), fmt::join(line, ", ")));
    });
    output("\n]\n");
}

/// The table is made twice: once for the widths of its columns.
void writeText(const TableSource& source, const TextOutput& output) {
    constexpr std::size_t widest = 60;
    std::vector<std::size_t> widths;
    forEachLine(source, [&](const ReportRow& line) {
        widths.resize(line.size());
        for (std::size_t place = 0; place < line.size(); ++place) {
            const std::size_t width = widthOf(mapping::printable(line[place]));
            widths[place] = std::max(widths[place], std::min(width, widest));
        }
    });
    forEachLine(source, [&](const ReportRow& line) {
        std::string text;
        for (std::size_t place = 0; place < line.size(); ++place) {
            const std::string cell = mapping::printable(line[place]);
            text.append(cell).append(2 + widths[place] - std::min(widths[place], widthOf(cell)),
                                     ' ');
        }
        text.erase(text.find_last_not_of(' ') + 1);
        output(text += '\n');
    });
}

}  // namespace caviar::service
