#pragma once

// What the commands have in common: files, arguments and the configuration.

#include "bridge/booking/session.h"
#include "bridge/cli/commands.h"

namespace caviar::cli {

/// Throws std::runtime_error, naming the file. "-" is standard input.
/// What is past `most` bytes is read and dropped.
std::string readFile(const std::filesystem::path& file, std::size_t most = SIZE_MAX);

std::filesystem::path configFile(const Arguments& arguments);
config::Settings loadSettings(const std::filesystem::path& file);

/// The machine's zone, for a new site.
std::string localZoneName();

/// From --from to --to, both included.
core::Interval datesIn(const Arguments& arguments);

/// Who is running the command, for the journal.
std::string operatorName();

/// Says why on standard error, and returns the exit status.
Status report(const std::optional<service::Error>& error);

}  // namespace caviar::cli
