#pragma once

// Tables that are written row by row, so that none has to be in memory.

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "bridge/base/table.h"

namespace caviar::service {

using ReportRow = std::vector<std::string>;

class TableWriter {
public:
    virtual ~TableWriter() = default;

    /// Comes before the rows.
    virtual void begin(ReportRow columns) = 0;
    /// Returns whether more rows are wanted.
    virtual bool add(ReportRow row) = 0;
};

/// Writes a table. It may be called twice, and must then write the same.
using TableSource = std::function<void(TableWriter&)>;
using TextOutput = std::function<void(std::string_view)>;

/// The table must outlive the result.
TableSource sourceOf(const Table& table);
/// The table's first rows, up to that many. The source is asked for no more.
Table firstRowsOf(const TableSource& source, std::size_t most);

/// RFC 4180. Cells are escaped so that no spreadsheet reads one as a formula, whichever separator
/// it expects.
void writeCsv(const TableSource& source, const TextOutput& output);
/// An array with an object for each row. Counts are numbers.
void writeJson(const TableSource& source, const TextOutput& output);
/// In columns, for a terminal.
void writeText(const TableSource& source, const TextOutput& output);

bool isNumeric(std::string_view column);

}  // namespace caviar::service
