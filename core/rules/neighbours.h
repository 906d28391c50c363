#pragma once

// Law 1, widened by buffers and by divisible rooms.

#include "core/subsystems/conference.h"

namespace caviar::core {

/// A room whose meetings keep others out of this one: itself, or one that shares its space.
struct Neighbour {
    ConferenceRoom room;
    Tick gap = 0;  ///< The time that is kept between the two.
};
using Neighbours = std::vector<Neighbour>;

/// room-taken, if what `wanted` adds to `held` comes too close to another meeting. The subject is
/// the room of that meeting.
Outcome requireClear(const Conference::Rooms& rooms, const Neighbours& neighbours,
                     const Meeting& own, const Times& wanted, const Times& held = {});

/// Whether `requireClear` would have no objection. It stops at the first clash.
bool isClear(const Conference::Rooms& rooms, const Neighbours& neighbours, const Meeting& own,
             const Times& wanted);

/// The part of `span` that cannot be had.
Intervals blockedIn(const Conference::Rooms& rooms, const Neighbours& neighbours,
                    const Meeting& own, Interval span);

/// The pairs of meetings that are too close, of which the subject is in `room`.
std::vector<Breach> tooClose(const Conference::Rooms& rooms, const ConferenceRoom& room,
                             const Neighbours& neighbours);

}  // namespace caviar::core
