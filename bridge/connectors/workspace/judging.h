#pragma once

// Books what one room's calendar says of a meeting, and puts the result into words.

#include "bridge/connectors/workspace/meeting.h"
#include "bridge/store/exchange/connected_rooms.h"

namespace caviar::workspace {

enum class Grounds : std::uint8_t {
    Request,  ///< It is judged like any invitation.
    /// It has the room there whatever is said here, and gets all the time that the laws allow.
    Fact,
    Trial,  ///< Like Fact, but what the rules would refuse is noted too.
    Retry,  ///< Like Fact, for one that has not changed and whose clashes may have ended.
};

struct Verdict {
    store::RoomMeeting row;  ///< As it is to be stored.
    bool isRefused = false;  ///< The room is refused for all of it, or some dates.
    bool isHeld = false;     ///< It is booked, if perhaps without some dates.
    bool isPending = false;  ///< It has just begun to wait for a manager's approval.
    /// What was refused and why, for a person. It includes visitors and other resources.
    std::string problems{};
    /// Equal as long as the same things are refused at the same times.
    std::string problemsDigest{};
    std::string when{};
};

/// `row` is the stored one, or has only its resource and key.
Verdict judge(service::Transaction& tx, const config::Resource& room, const Meeting& meeting,
              store::RoomMeeting row, Grounds grounds);

}  // namespace caviar::workspace
