#pragma once

// What the site reads from one VEVENT.

#include "core/intervals.h"
#include "mapping/ical/component.h"

namespace caviar::mapping {

/// On an ATTENDEE or an entry: the code of a refusal. On an ATTENDEE: see absenceOf.
constexpr const char* refusedName = "X-CAVIAR-REFUSED";
constexpr const char* absentName = "X-CAVIAR-ABSENT";
/// On the ATTENDEE of a resource that a message was sent to, but did not list.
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
/// An ATTENDEE or an ORGANIZER.
ical::Property personProperty(std::string name, std::string_view address,
                              std::string_view commonName);

/// In upper case; NEEDS-ACTION if it is not given.
std::string partstatOf(const ical::Property& person);
/// The entry of `copy` that stands where `entry` does in `original`.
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

/// The UID, and that of the series which it continues: Google makes the one from the other when
/// "this and following" splits a series.
std::vector<std::string> uidsOfSeries(const std::string& uid);

void setUid(ical::Component& calendar, std::string_view uid);

}  // namespace caviar::mapping
