#pragma once

#include "bridge/connectors/workspace/room_calendar.h"
#include "bridge/site/site_config.h"

namespace caviar::workspace {

/// Resource calendars in Google Workspace, by the Calendar API. `config` must have [google].
std::unique_ptr<Service> googleService(const service::SiteConfig& config);

}  // namespace caviar::workspace
