#pragma once

// Writes objects into calendars and updates the index. No law is checked here.

#include "bridge/site/transaction.h"

namespace caviar::service {

/// Shorter texts are stored whole: they are read faster, and sharing would save little.
constexpr std::size_t shortestSharedMeeting = 2'000;

/// Writes the object at the record's place, and updates the record. Returns whether clients see a
/// change, which they do not if the same text is already stored.
bool writeObject(Transaction& tx, const store::Calendar& calendar, store::Record& record,
                 const ical::Object& object, const store::Booking* booking = nullptr);

/// Gives the record a new ETag and time.
void stamp(store::Record& record, const Transaction& tx);

/// Makes clients fetch the object again, though it has not changed.
void bumpEtag(Transaction& tx, store::Record& record);

/// Puts a scheduling message in a user's inbox.
void putInInbox(Transaction& tx, const mapping::Party& user, const ical::Component& message);

/// The first half of that: the caller writes the message's text.
store::ObjectId addToInbox(Transaction& tx, const mapping::Party& user, std::string uid,
                           std::string kind);

/// A name for an object that the server adds to a calendar, like the ones that clients choose.
std::string freeName(const Transaction& tx, store::CalendarId calendar, std::string_view uid);

}  // namespace caviar::service
