#pragma once

// Refusals for DAVx5 that cannot be slips. After a PUT it goes on only with 409, 412, or 403 with
// DAV:need-privileges; any other error ends that calendar's sync, each time, before it downloads.
// Those that it goes on with it only logs, as it does every refused DELETE, and the phone goes on
// showing the change. So the user is told in another way.

#include <string_view>

#include "bridge/booking/calendar_editor.h"
#include "caldav/error.h"

namespace caviar::service {

/// The same refusal in a form that lets the sync go on.
caldav::Error passableForDavx5(caldav::Error refusal);

/// Makes the phone fetch what is stored at the place again, and tells the user why `sent` was not
/// saved: by a note in the calendar or, if the event is not theirs to change, by mail.
void explainRefusedSave(Transaction& tx, const store::User& user, const Place& place,
                        std::string_view sent, const caldav::Error& refusal);

/// Makes the phone fetch the event again, and tells the user by mail.
void explainRefusedRemoval(Transaction& tx, const store::User& user, const Place& place,
                           const caldav::Error& refusal);

/// Once a save at the place has succeeded.
void dropNote(Transaction& tx, const store::User& user, const Place& place);

}  // namespace caviar::service
