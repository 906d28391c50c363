#pragma once

#include <filesystem>

#include "bridge/admin/apply_config.h"
#include "bridge/store/store.h"

namespace caviar::app {

/// Throws std::runtime_error, naming the file. "-" is standard input.
/// What is past `most` bytes is read and dropped.
std::string readFile(const std::filesystem::path& file, std::size_t most = SIZE_MAX);

/// Throws config::Mistake.
config::Settings loadSettings(const std::filesystem::path& file);

/// Applies the configuration to the database, and logs any warnings. Throws config::Mistake.
void applyConfig(store::Store& store, const service::SiteConfig& config,
                 service::AppliedBy appliedBy);

}  // namespace caviar::app
