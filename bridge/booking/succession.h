#pragma once

// How an organizer's event relates to a copy of it that was imported into a room's calendar.

#include "bridge/site/revision.h"
#include "mapping/editing/room_copies.h"

namespace caviar::service {

bool isOfResource(const store::Calendar& calendar);
std::vector<mapping::Party> resourcesOf(const Transaction& tx, const ical::Object& event);
bool invitesRoom(const Transaction& tx, const ical::Object& event, const mapping::Party& room);
bool hasMaster(const ical::Object& event);

/// The SEQUENCE of the event, less that of a room's copy. Single dates are counted apart.
std::int64_t leadOver(const ical::Object& copy, const ical::Object& event);

/// Whether the room's copy knows more than the event does, so that both must stay.
bool staysApart(const ical::Object& copy, const ical::Object& event, Cause cause);

/// Only a later version can have chosen another room of the kind.
mapping::Departure departureOf(const Transaction& tx, const ical::Object& event,
                               const ical::Object& older, const mapping::Party& room, bool isLater);

/// The event as it is to stand for the room's copy too. Empty if the copy is to stay beside it.
std::optional<ical::Object> successorOf(const Transaction& tx, const ical::Object& event,
                                        const mapping::RoomCopy& copy, bool isLater);

}  // namespace caviar::service
