#pragma once

#include "bridge/base/table.h"

namespace caviar::service {

/// RFC 4180. Cells are escaped so that no spreadsheet reads one as a formula, whichever separator
/// it expects.
std::string asCsv(const Table& table);
/// An array with an object for each row. Counts are numbers.
std::string asJson(const Table& table);
/// In columns, for a terminal.
std::string asText(const Table& table);

bool isNumeric(std::string_view column);

}  // namespace caviar::service
