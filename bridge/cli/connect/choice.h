#pragma once

// The services and rooms that a `caviar connect` command is about.

#include "bridge/cli/commands.h"
#include "bridge/cli/connect/instructions.h"
#include "bridge/site/site_config.h"

namespace caviar::cli {

/// The two that `name` can be: "microsoft365" and "google". Otherwise empty.
std::optional<Provider> providerNamed(const std::string& name);

/// Those that have a section. Throws config::Mistake if neither has.
std::vector<Provider> configuredProviders(const config::Settings& settings);

/// Throws config::Mistake unless there is such a resource, and it is connected.
const config::Resource& connectedRoom(const service::SiteConfig& config, const std::string& id);

/// Says on standard error what failed and what to do, and returns the exit status.
Status reportFault(const std::string& subject, const workspace::Fault& fault,
                   const std::string& remedy);

}  // namespace caviar::cli
