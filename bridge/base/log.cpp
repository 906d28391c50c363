#include "bridge/base/log.h"

#include <spdlog/logger.h>
#include <spdlog/sinks/stdout_sinks.h>

namespace caviar::log {
namespace {

spdlog::logger& logger() {
    static spdlog::logger instance = [] {
        spdlog::logger made("caviar", std::make_shared<spdlog::sinks::stderr_sink_mt>());
        made.set_pattern("%Y-%m-%d %H:%M:%S %l: %v");
        return made;
    }();
    return instance;
}

}  // namespace

void info(std::string_view message) {
    logger().log(spdlog::level::info, message);
}

void warn(std::string_view message) {
    logger().log(spdlog::level::warn, message);
}

void error(std::string_view message) {
    logger().log(spdlog::level::err, message);
}

}  // namespace caviar::log
