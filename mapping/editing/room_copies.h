#pragma once

// The export of each room has its own copy of a meeting, with only the dates that the room has.

#include <set>

#include "mapping/model/roster.h"

namespace caviar::mapping {

struct RoomCopy {
    Party room;
    ical::Object event;
};

/// Merges the copies into one event that invites each room to its own dates. Where they disagree
/// about a time, the first copy wins. If any copy has the whole series, the first must. Throws
/// ical::Invalid.
ical::Component asOneMeeting(const std::vector<RoomCopy>& copies, const ical::ZonePtr& floating);

/// How the organizer's event differs from a room's copy of it.
struct Departure {
    bool isLater = false;  ///< The room then also gets the dates that were added or moved.
    /// The addresses of the rooms that replace this one, on the dates that list them.
    std::set<std::string> rivals{};
};

/// Adds the room to the organizer's event, on the dates that its copy has. The room is recorded as
/// added (see addedRoomsOf) unless it gets no date. Throws ical::Invalid.
ical::Component withRoomAdded(const ical::Object& event, const RoomCopy& copy,
                              const Departure& departure, const ical::ZonePtr& floating);

/// The addresses of the rooms that withRoomAdded has added. They are recorded in a property of the
/// entries, so a version with that property is based on one that showed the organizer those rooms.
std::set<std::string> addedRoomsOf(const ical::Component& calendar);
void forgetAddedRooms(ical::Component& calendar);

/// The event with only the dates that list the room. At least one entry must.
RoomCopy copyFor(const Party& room, const ical::Object& event, const ical::ZonePtr& floating);

/// Adds the resource to each entry that does not list it.
void listResource(ical::Component& calendar, const Party& resource);

}  // namespace caviar::mapping
