#pragma once

// When the ORGANIZER of an imported booking next sends or saves its UID, it becomes theirs.
// Otherwise their update would clash with it, and their cancellation would miss it. A booking that
// a client has made stays its author's, whomever it names. Format 5 does not say which it was, so
// there any that names another organizer counts as imported.

#include "bridge/site/revision.h"
#include "bridge/site/write_target.h"

namespace caviar::service {

/// Ends a booking that another one replaces. Returns the refusal, if a law is against it.
using EndBooking = std::function<std::optional<Error>(const store::Record&)>;

/// The bookings with that UID which wait for the organizer with that address. The latest revision
/// comes first. A meeting that was imported into several rooms has several.
std::vector<store::Record> awaitingOrganizer(const Transaction& tx, const std::string& organizer,
                                             const std::string& uid);

/// Before a fresh revision is kept: if its owner is its organizer, it replaces those bookings.
/// It keeps the rooms that it has had from them, for as long as the organizer has not seen those.
/// Also notes whether a client has made it.
[[nodiscard]] std::optional<Error> takeOver(Transaction& tx, const EndBooking& end,
                                            Revision& revision);

/// Before a meeting is booked by CalDAV: ends its twin that came by mail, and sends the organizer's
/// further mail about it to this one.
[[nodiscard]] std::optional<Error> absorbTwin(Transaction& tx, const EndBooking& end,
                                              const ical::Object& event,
                                              const mapping::Roster& roster);

/// Before the user saves `object` at the spot, or with null moves or deletes what is there: makes
/// them the owner of such a booking in that calendar, if they are its organizer.
void takeOverAt(Transaction& tx, const store::User& user, WriteTarget& target,
                const ical::Object* object);

/// The user whose address the ORGANIZER has. One without an account owns bookings under their
/// address, and gets them with the account.
store::User ownerFor(Transaction& tx, const ical::Property& organizer);

}  // namespace caviar::service
