#pragma once

// What the commands have in common: files, arguments and the configuration.

#include "bridge/app/configuration.h"
#include "bridge/booking/session.h"
#include "bridge/cli/commands.h"

namespace caviar::cli {

using app::loadSettings;
using app::readFile;

std::filesystem::path configFile(const Arguments& arguments);

/// The machine's zone, for a new site.
std::string localZoneName();

/// From --from to --to, both included.
core::Interval datesIn(const Arguments& arguments);

/// Who is running the command, for the journal.
std::string operatorName();

/// Says why on standard error, and returns the exit status.
Status report(const std::optional<service::Error>& error);

}  // namespace caviar::cli
