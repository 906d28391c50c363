#pragma once

// What the site reads from one VEVENT.

#include "core/intervals.h"
#include "mapping/ical/component.h"

namespace caviar::mapping {

/// The first holds a refusal's code, on an ATTENDEE or an entry. For the second, see absenceOf.
constexpr const char* refusedName = "X-CAVIAR-REFUSED";
constexpr const char* absentName = "X-CAVIAR-ABSENT";
/// Set on the ATTENDEE of a resource that received a message which did not list it.
constexpr const char* unlistedParameter = "X-CAVIAR-UNLISTED";

/// The mail address of an ATTENDEE or ORGANIZER, in lower case: from its mailto: value, or else
/// its EMAIL parameter. Empty if it has none, as Outlook's "invalid:nomail".
std::string addressOf(const ical::Property& person);
std::string organizerOf(const ical::Component& entry);

const ical::Property* attendee(const ical::Component& entry, std::string_view address);
/// Whether any entry has that attendee.
bool isListed(const ical::Component& calendar, std::string_view address);
/// Every ATTENDEE line with that address.
std::vector<ical::Property*> attendees(ical::Component& entry, std::string_view address);
void removeAttendee(ical::Component& entry, std::string_view address);
/// Edits the ATTENDEE lines of all entries. Lines that share their data are edited once, and go on
/// sharing it, so `edit` must look only at the line.
void editAttendees(ical::Component& calendar, const std::function<void(ical::Property&)>& edit);
/// Builds an ATTENDEE or an ORGANIZER property.
ical::Property personProperty(std::string name, std::string_view address,
                              std::string_view commonName);

/// In upper case; NEEDS-ACTION if it is not given.
std::string partstatOf(const ical::Property& person);
/// The entry of `copy` at the same position as `entry` has in `original`.
ical::Component& twinOf(const ical::Component* entry, const ical::Component& original,
                        ical::Component& copy);
void raiseSequence(ical::Component& entry);

bool isCancelled(const ical::Component& entry);
/// An unknown CLASS counts as private (RFC 5545, 3.8.1.3).
bool isPrivate(const ical::Component& entry);

/// The dates on which an attendee takes no part, although the event covers them: X-CAVIAR-ABSENT,
/// as "20300604/20300605" with both included, and a space between several.
core::Intervals absenceOf(const ical::Property& person);
void addAbsence(ical::Property& person, core::Interval dates);

/// Returns the UID, and the UID of the series that it continues. When "this and following" splits a
/// series, Google derives the new UID from the old one.
std::vector<std::string> uidsOfSeries(const std::string& uid);

void setUid(ical::Component& calendar, std::string_view uid);

}  // namespace caviar::mapping
