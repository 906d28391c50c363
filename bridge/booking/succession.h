#pragma once

// How an organizer's event relates to a copy of it that was imported into a room's calendar.

#include "bridge/site/events/revision.h"
#include "mapping/editing/room_copies.h"

namespace caviar::service {

bool isOfResource(const store::Calendar& calendar);
std::vector<mapping::Party> resourcesOf(const Transaction& tx, const ical::Object& event);
bool invitesRoom(const Transaction& tx, const ical::Object& event, const mapping::Party& room);
bool hasMaster(const ical::Object& event);

/// The event's SEQUENCE minus that of the room's copy. Single dates have their own counts.
std::int64_t leadOver(const ical::Object& copy, const ical::Object& event);

/// Whether the room's copy has information that the event lacks, so that both must be kept.
bool staysApart(const ical::Object& copy, const ical::Object& event, Cause cause);

/// Works out how the event relates to a room that it does not name. Only a later version can have
/// replaced the room by another of the same kind.
mapping::Departure departureOf(const Transaction& tx, const ical::Object& event,
                               const ical::Object& older, const mapping::Party& room, bool isLater);

/// Returns the event, extended so that it can replace the room's copy. Empty if the copy must be
/// kept as well.
std::optional<ical::Object> successorOf(const Transaction& tx, const ical::Object& event,
                                        const mapping::RoomCopy& copy, bool isLater);

}  // namespace caviar::service
