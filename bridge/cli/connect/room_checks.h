#pragma once

#include "bridge/cli/open_site.h"

namespace caviar::cli {

/// What `caviar doctor` says about one connected room.
struct RoomCheck {
    std::string room;
    std::string finding;
    std::string remedy{};  ///< Empty if all is well.
    std::vector<std::string> clashes{};
};

/// Reads each room's calendar now, and adds what the server has recorded of its polls.
std::vector<RoomCheck> checkConnectedRooms(OpenSite& site);

}  // namespace caviar::cli
