#pragma once

#include "bridge/connectors/workspace/fault.h"
#include "bridge/connectors/workspace/listed_room.h"
#include "config/settings.h"

namespace caviar::workspace {

/// The rooms that are not hidden from address lists. It needs the permission Place.Read.All.
Result<std::vector<ListedRoom>> microsoft365Rooms(const config::Microsoft365& settings);

}  // namespace caviar::workspace
