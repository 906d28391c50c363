#pragma once

// What `caviar connect` asks Google. Each call needs a scope that the server itself does not.

#include "bridge/connectors/workspace/fault.h"
#include "bridge/connectors/workspace/listed_room.h"
#include "config/settings.h"

namespace caviar::workspace {

Result<std::vector<ListedRoom>> googleRooms(const config::Google& settings);

/// Whether Google accepts and declines the room's invitations by itself.
Result<bool> googleAnswersFor(const config::Google& settings, const config::Resource& room);

}  // namespace caviar::workspace
