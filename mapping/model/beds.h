#pragma once

// Which guest of a stay has which of its hotel rooms.

#include "mapping/model/claims.h"

namespace caviar::mapping {

struct Bed {
    const Party* room = nullptr;
    const Party* guest = nullptr;
};

/// The pairing of guests and rooms. It includes those that have been refused.
struct Lodging {
    std::vector<Bed> beds;
    std::vector<const Party*> spareRooms;
    std::vector<const Party*> guestsWithoutRoom;

    /// Null if the guest has no room.
    const Party* roomOf(const Party& guest) const;
};

/// Each guest has the room that the roster notes for them, if the entry still invites it. The other
/// guests and rooms are paired in the order listed, if there are as many of each.
Lodging lodgingOf(const ical::Component& entry, const Company& company);

/// Notes each guest's room in the roster. A guest who has a room in `held` keeps it, whoever else
/// has joined or left, and however the client has ordered the attendees.
void assignBeds(const ical::Object& event, const Claims& held, const SiteZone& zone,
                Roster& roster);

}  // namespace caviar::mapping
