#pragma once

// A slip is a refusal for a client that would not show one: the user's own event, cancelled, with
// the reason in its title. It holds nothing, and only its author sees it.

#include "bridge/site/transaction.h"

namespace caviar::service {

bool isThunderbird(std::string_view userAgent);
bool isDavx5(std::string_view userAgent);
bool getsSlips(const SiteConfig& config, std::string_view userAgent);

/// Stores a slip for the refused event. `place` is what was at the address that the user saved to.
/// If that is a booking, it stays unchanged and the slip is stored beside it.
void leaveSlip(Transaction& tx, const store::Calendar& calendar, store::Record place,
               const store::User& author, const ical::Object& event, const Error& refusal);

/// The objects that changed along with the named one. That is the new slip if its move was refused.
/// If it was such a slip and has gone, it is the booking that has now been moved.
std::vector<store::Record> companionsOf(const Transaction& tx, store::CalendarId calendar,
                                        const std::string& name);

/// Removes the server's marks from an event that a client sent back, leaving what the user meant.
ical::Object withoutMarks(const Transaction& tx, const ical::Object& event,
                          const store::Record& place, const store::User& author);

/// Some clients record the ETag of a rewritten event without fetching its text. So `unsettle`
/// changes the ETag now, and `settle` changes it again after the owner's client has seen it.
void unsettle(Transaction& tx, store::Record& record);
void settle(Transaction& tx, store::ObjectId id);

/// The UID of a note begins with it.
constexpr std::string_view notePrefix = "caviar-note-";

/// A note is a slip that only explains. The refused event is still on the phone, so saving the note
/// tries nothing.
bool isNote(const store::Record& record);

}  // namespace caviar::service
