#pragma once

#include "bridge/site/transaction.h"
#include "bridge/store/exchange/connected_rooms.h"

namespace caviar::workspace {

struct Departure {
    bool hasFreed = false;
    std::optional<service::Error> refusal{};  ///< Why the booking stays.
    std::string title{};
    std::string organizer{};
    std::string uid{};
};

/// Frees the room for a meeting that its calendar no longer has. A meeting that has only left
/// because the room declined it, or because it is over, keeps what it holds.
Departure depart(service::Transaction& tx, const config::Resource& room,
                 const store::RoomMeeting& row, bool wasCancelled);

}  // namespace caviar::workspace
