#pragma once

// The booking that a meeting in a connected room has here, and what its roster says of the room.

#include "bridge/connectors/workspace/meeting.h"
#include "bridge/store/events/booking.h"

namespace caviar::workspace {

/// The code of a room that cannot be held here, although the meeting stays accepted there.
constexpr const char* clashCode = "clash";

/// Whether a person or a timed rule took the room away, as opposed to a law or a rule refusing it.
bool isDecision(std::string_view code);

struct StoredMeeting {
    StoredMeeting(service::Transaction& tx, store::Record stored);

    store::Record record;
    ical::Object event;  ///< Without marks.
    store::Booking booking;
    /// It is kept in a user's calendar or on the upstream, so a room's calendar does not change it.
    bool isKeptElsewhere = false;
    /// The organizer's mail also reaches it, and says which resources it has that are not
    /// connected.
    bool isMailed = false;

    /// Null if the room takes no part.
    const mapping::Party* partyOf(const config::Resource& room) const {
        return booking.roster.find(room.email);
    }
};

std::optional<StoredMeeting> storedMeeting(service::Transaction& tx, store::ObjectId event);

/// Finds the booking that came through any room's calendar, by mail, or by CalDAV. `event` is the
/// meeting's. One that came by mail is joined to the organizer's later mail, and must be saved.
std::optional<StoredMeeting> findStoredMeeting(service::Transaction& tx, const Meeting& meeting,
                                               const ical::Object& event,
                                               const config::Resource& room);

}  // namespace caviar::workspace
