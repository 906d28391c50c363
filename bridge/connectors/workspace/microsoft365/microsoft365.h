#pragma once

#include "bridge/connectors/workspace/room_calendar.h"
#include "bridge/site/site_config.h"

namespace caviar::workspace {

/// Room mailboxes, through Microsoft Graph. The configuration must have [microsoft365], and outlive
/// the result.
std::unique_ptr<Service> microsoft365Service(const service::SiteConfig& config);

}  // namespace caviar::workspace
