#pragma once

#include "bridge/admin/apply_config.h"
#include "bridge/store/store.h"

namespace caviar::app {

/// Applies the configuration to the database, and logs any warnings. Throws config::Mistake.
void applyConfig(store::Store& store, const service::SiteConfig& config,
                 service::AppliedBy appliedBy);

}  // namespace caviar::app
