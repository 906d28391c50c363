#pragma once

// The export of each room has its own copy of a meeting, with only the dates that the room has.

#include "mapping/roster.h"

namespace caviar::mapping {

struct RoomCopy {
    Party room;
    ical::Object event;
};

/// One event that invites each room to its own dates. Where the copies differ about a time, the
/// first counts. It must have the whole series, if any has. Throws ical::Invalid.
ical::Component asOneMeeting(const std::vector<RoomCopy>& copies, const ical::ZonePtr& floating);

/// Adds the resource to each entry that does not list it.
void listResource(ical::Component& calendar, const Party& resource);

}  // namespace caviar::mapping
