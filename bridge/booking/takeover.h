#pragma once

// An imported booking passes to its ORGANIZER when they next send or save an event with its UID.
// Otherwise their update would clash with it, and their cancellation would miss it. A booking that
// a client made stays with its author, whichever organizer it names. Format 5 did not record how a
// booking was made, so there every booking that names another organizer counts as imported.

#include "bridge/site/events/revision.h"
#include "bridge/site/events/write_target.h"

namespace caviar::service {

/// Ends a booking that another one replaces. Returns the refusal if that would break a law.
using EndBooking = std::function<std::optional<Error>(const store::Record&)>;

/// The imported bookings with that UID that this organizer has not yet taken over, latest revision
/// first. There are several if the meeting was imported into several rooms.
std::vector<store::Record> awaitingOrganizer(const Transaction& tx, const std::string& organizer,
                                             const std::string& uid);

/// Call this before saving an organizer's new version. If the revision's owner is its organizer, it
/// replaces the imported bookings with its UID, and keeps their rooms until the organizer has seen
/// them. Also records whether a client made the revision.
[[nodiscard]] std::optional<Error> takeOver(Transaction& tx, const EndBooking& end,
                                            Revision& revision);

/// Call this before booking a meeting by CalDAV. Ends the duplicate that came by mail, and directs
/// the organizer's later mail about it to this meeting.
[[nodiscard]] std::optional<Error> endMailedTwin(Transaction& tx, const EndBooking& end,
                                                 const ical::Object& event,
                                                 const mapping::Roster& roster);

/// Makes the user the owner of an imported booking in the target's calendar, if they are its
/// organizer. Call it before they save `object` at the target, or with null before they move or
/// delete what is there.
void takeOverAt(Transaction& tx, const store::User& user, WriteTarget& target,
                const ical::Object* object);

/// The user with the ORGANIZER's address. Someone without an account owns bookings under their
/// address, and receives them when they get an account.
store::User ownerFor(Transaction& tx, const ical::Property& organizer);

}  // namespace caviar::service
