#pragma once

// Bookings whose events are kept elsewhere: in an organizer's mail program, or on the calendar
// server behind this one. Each kind stands in a calendar that no client can reach.

#include "bridge/site/transaction.h"

namespace caviar::service {

/// The owners of those calendars. No user's name can be like them.
constexpr std::string_view byMail = "(mail)";
constexpr std::string_view onUpstream = "(upstream)";

store::Calendar externalCalendar(Transaction& tx, std::string_view where);

/// The booking of the organizer with that address, on that shelf; or, if `where` is empty, on none.
std::optional<store::Record> findBooking(const Transaction& tx, std::string_view where,
                                         const std::string& organizer, const std::string& uid);

/// Outlook and its CalDAV add-in send one meeting under two UIDs. This finds the other: a booking
/// of the same organizer with that UID, or with a resource of this event at the same times.
/// It is one that came by mail, or with `mailed` false, one that did not.
std::optional<store::Record> findTwin(const Transaction& tx, const ical::Object& event,
                                      const mapping::Roster& roster, bool mailed);

}  // namespace caviar::service
