#pragma once

// Putting objects into calendars, with their index. No law is checked here.

#include "bridge/service/work.h"

namespace caviar::service {

/// Writes the object at the record's place, and brings the record up to date. If the text is the
/// one that is there already, clients see no change. Returns whether they see one.
bool shelve(Work& work, const store::Calendar& calendar, store::Record& record,
            const ical::Object& object, const store::Booking* booking = nullptr);

/// Makes clients fetch the object again, though it has not changed.
void echo(Work& work, store::Record& record);

/// Puts a scheduling message in a user's inbox.
void post(Work& work, const mapping::Party& user, const ical::Component& message);

store::Timetable timetableOf(const Work& work, const store::Calendar& calendar,
                             const ical::Object& object);

/// A name for an object that the server adds to a calendar, like the ones that clients choose.
std::string freeName(const Work& work, store::CalendarId calendar, std::string_view uid);

/// The busy time of one calendar, or of all that a party has.
std::vector<ical::BusyTime> busyTime(const Work& work, const store::Calendar& calendar,
                                     ical::Period range);
std::vector<ical::BusyTime> busyTime(const Work& work, const mapping::Party& party,
                                     ical::Period range);

}  // namespace caviar::service
