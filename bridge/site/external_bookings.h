#pragma once

// External bookings: their events are kept in an organizer's mail program or on the upstream. Each
// of the two kinds is stored in an external calendar, which no client can reach.

#include "bridge/site/transaction.h"

namespace caviar::service {

/// The owners of the external calendars. No user can have such a name.
constexpr std::string_view byMail = "(mail)";
constexpr std::string_view onUpstream = "(upstream)";

store::Calendar externalCalendar(Transaction& tx, std::string_view where);

/// Finds the booking with that organizer's address and UID in the external calendar of `where`. If
/// `where` is empty, looks in every calendar except the one for mail.
std::optional<store::Record> findBooking(const Transaction& tx, std::string_view where,
                                         const std::string& organizer, const std::string& uid);

/// Outlook and its CalDAV add-in send one meeting under two UIDs. This finds the duplicate: a
/// booking of the same organizer with that UID, or with a resource of this event at the same times.
/// `mailed` says whether to look among the bookings that came by mail, or among the others.
std::optional<store::Record> findTwin(const Transaction& tx, const ical::Object& event,
                                      const mapping::Roster& roster, bool mailed);

}  // namespace caviar::service
