#pragma once

// What would work instead of a refused claim. The booking's own holds never count against it.

#include "bridge/service/work.h"

namespace caviar::service {

/// Another resource of the same kind that is free at all the times wanted and is not on the roster
/// already: one with the equipment and the seats if there is one, and of those the smallest.
const config::Resource* freeInstead(const Work& work, const core::Site& site,
                                    const core::Meeting& booking, const mapping::Denial& denial,
                                    const mapping::Roster& roster);

/// The first time from the start of `asked`, within a year, at which the room is free for as long.
std::optional<core::Tick> nextFree(const core::Site& site, const core::Meeting& booking,
                                   const core::ConferenceRoom& room, core::Interval asked);

/// The seats that other meetings leave in a dining room on a date.
int seatsLeft(const Work& work, const core::Site& site, const core::Meeting& booking,
              const core::DiningRoom& room, core::Tick date);

}  // namespace caviar::service
