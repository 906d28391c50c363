#pragma once

// An event that names someone else as its organizer books nothing. The calendar's owner may still
// expect a room: their client has written an alias as the ORGANIZER, or they have added the room to
// an invitation. An invitation as its organizer sent it is left alone.

#include <map>
#include <string>

#include "bridge/site/transaction.h"

namespace caviar::service {

struct UnbookedRooms {
    ical::Object event;  ///< The event, with each of those resources set to declined.
    std::map<std::string, Error> reasons{};  ///< By address.
};

/// Declines the resources that the owner expects but `event` cannot book. The event is
/// `organizer`'s, and is about to replace `record` in the calendar of `owner`. With `mails`, the
/// owner gets a mail about each resource that had not declined before.
UnbookedRooms declineUnbookedRooms(Transaction& tx, const store::User& owner,
                                   const store::Record& record, const ical::Object& event,
                                   const std::string& organizer, bool mails);

}  // namespace caviar::service
