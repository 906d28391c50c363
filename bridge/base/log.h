#pragma once

#include <string_view>

/// The server's log, on standard error. This keeps spdlog's heavy headers in one file.
namespace caviar::log {

void info(std::string_view message);
void warn(std::string_view message);
void error(std::string_view message);

}  // namespace caviar::log
