#pragma once

// A slip is a refusal for a client that would not show one: the user's own event, cancelled, with
// the reason in its title. It holds nothing, and only its author sees it.

#include "bridge/site/transaction.h"

namespace caviar::service {

bool isThunderbird(std::string_view userAgent);
bool isDavx5(std::string_view userAgent);
bool getsSlips(const SiteConfig& config, std::string_view userAgent);

/// `place` is what was at the address that the user saved to. A booking there stays as it is, and
/// the slip is put beside it.
void leaveSlip(Transaction& tx, const store::Calendar& calendar, store::Record place,
               const store::User& author, const ical::Object& event, const Error& refusal);

/// What changed along with the object of that name: the new slip for its refused move or, if it
/// was such a slip and has gone, the booking that has moved after all.
std::vector<store::Record> companionsOf(const Transaction& tx, store::CalendarId calendar,
                                        const std::string& name);

/// What the user means by an event that came back with the server's marks.
ical::Object withoutMarks(const Transaction& tx, const ical::Object& event,
                          const store::Record& place, const store::User& author);

/// Some clients record the ETag of a rewritten event without taking its text. So the ETag changes
/// now, and `settle` changes it once more after its owner has been told it.
void unsettle(Transaction& tx, store::Record& record);
void settle(Transaction& tx, store::ObjectId id);

/// The UID of a note begins with it.
constexpr std::string_view notePrefix = "caviar-note-";

/// A note is a slip that only explains. The refused event is still on the phone, so saving the note
/// tries nothing.
bool isNote(const store::Record& record);

}  // namespace caviar::service
