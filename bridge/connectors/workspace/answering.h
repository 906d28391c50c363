#pragma once

// Works out the answers that a room's calendar lacks, from the bookings as they are stored.

#include "bridge/connectors/workspace/meeting.h"

namespace caviar::workspace {

struct DueAnswer {
    const Entry* entry = nullptr;
    Answer answer;
};

/// How one meeting stands between the room's calendar and the booking here.
struct Agreement {
    store::ObjectId event = store::ObjectId::None;
    /// A series is answered first and alone, since its answer may also change that of its dates.
    std::vector<DueAnswer> answers{};
    core::Intervals shown{};  ///< The time in the window that it takes there, and will keep.
    bool isOutdated = false;  ///< It must be judged again, so no answer is due.
};

Agreement agreementOf(service::Transaction& tx, const config::Resource& room,
                      const Meeting& meeting);

}  // namespace caviar::workspace
