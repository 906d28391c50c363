#pragma once

// The export of each room has its own copy of a meeting, with only the dates that the room has.

#include <set>

#include "mapping/model/roster.h"

namespace caviar::mapping {

struct RoomCopy {
    Party room;
    ical::Object event;
};

/// One event that invites each room to its own dates. Where the copies differ about a time, the
/// first counts. It must have the whole series, if any has. Throws ical::Invalid.
ical::Component asOneMeeting(const std::vector<RoomCopy>& copies, const ical::ZonePtr& floating);

/// How the organizer's event differs from a room's copy of it.
struct Departure {
    bool isLater = false;  ///< The room then also gets the dates that were added or moved.
    /// The addresses of the rooms that take its place, on the dates which list them.
    std::set<std::string> rivals{};
};

/// The organizer's event, with the room invited to the dates that its copy has. It is noted among
/// the added rooms, unless it gets no date. Throws ical::Invalid.
ical::Component withRoomAdded(const ical::Object& event, const RoomCopy& copy,
                              const Departure& departure, const ical::ZonePtr& floating);

/// The addresses of the rooms that withRoomAdded has put in. The note is a property of the entries,
/// so a version that has it was made from one in which the organizer could see those rooms.
std::set<std::string> addedRoomsOf(const ical::Component& calendar);
void forgetAddedRooms(ical::Component& calendar);

/// The event with only the dates that list the room. At least one entry must.
RoomCopy copyFor(const Party& room, const ical::Object& event, const ical::ZonePtr& floating);

/// Adds the resource to each entry that does not list it.
void listResource(ical::Component& calendar, const Party& resource);

}  // namespace caviar::mapping
