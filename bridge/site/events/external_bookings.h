#pragma once

// External bookings: their events are kept in an organizer's mail program, on the upstream, or in
// Microsoft 365 or Google Workspace. Each kind is stored in an external calendar, which no client
// can reach.

#include "bridge/site/transaction.h"

namespace caviar::service {

/// The owners of the external calendars. No user can have such a name.
constexpr std::string_view byMail = "(mail)";
constexpr std::string_view onUpstream = "(upstream)";
constexpr std::string_view inWorkspace = "(workspace)";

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

/// Whether the resource has a calendar in Microsoft 365 or Google Workspace.
inline bool isConnected(const config::Resource& resource) {
    return resource.microsoft365 || !resource.google.empty();
}
/// For a connected resource.
std::string serviceNameOf(const config::Resource& resource);
/// Whether the resource is connected, and its service still answers the requests.
bool isOnlyMirrored(const SiteConfig& config, const config::Resource& resource);
/// Whether the booking, or the one of which this is a copy, came through the calendar of such a
/// resource. Nothing that is done to it here would reach its organizer, so it is left alone.
bool isOnlyMirrored(const Transaction& tx, const store::Record& record);

}  // namespace caviar::service
