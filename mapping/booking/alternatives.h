#pragma once

// Finds alternatives to a refused claim. The booking's own rooms and vehicles count as free, but
// its own beds and lunch seats count as taken.

#include "mapping/booking/booking_store.h"

namespace caviar::mapping {

/// `when` is in dates for a dining or hotel room. Only a dining room counts the seats.
bool isFree(const core::Site& site, const core::Meeting& booking, const Resource& resource,
            const core::Times& when, int seats);

/// Finds another resource of the same kind that is free at all the wanted times and is not already
/// on the roster. Prefers one with the equipment and the seats, and among those the smallest.
const Resource* freeInstead(const BookingStore& bookingStore, const core::Site& site,
                            const core::Meeting& booking, const Denial& denial,
                            const Roster& roster);

/// The first time from the start of `asked`, within a year, at which the room is free for as long.
std::optional<core::Tick> nextFree(const BookingStore& bookingStore, const core::Site& site,
                                   const core::Meeting& booking, const Resource& room,
                                   core::Interval asked);

/// The seats that other meetings leave in a dining room on a date.
int seatsLeft(const Venue& venue, const core::Site& site, const core::Meeting& booking,
              const core::DiningRoom& room, core::Tick date);

}  // namespace caviar::mapping
