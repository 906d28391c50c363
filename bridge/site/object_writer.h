#pragma once

// Putting objects into calendars, with their index. No law is checked here.

#include "bridge/site/transaction.h"

namespace caviar::service {

/// Writes the object at the record's place, and brings the record up to date. If the text is the
/// one that is there already, clients see no change. Returns whether they see one.
bool writeObject(Transaction& tx, const store::Calendar& calendar, store::Record& record,
                 const ical::Object& object, const store::Booking* booking = nullptr);

/// Makes clients fetch the object again, though it has not changed.
void bumpEtag(Transaction& tx, store::Record& record);

/// Puts a scheduling message in a user's inbox.
void putInInbox(Transaction& tx, const mapping::Party& user, const ical::Component& message);

/// A name for an object that the server adds to a calendar, like the ones that clients choose.
std::string freeName(const Transaction& tx, store::CalendarId calendar, std::string_view uid);

}  // namespace caviar::service
