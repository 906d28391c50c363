#pragma once

// Works out when the object makes the calendar's owner busy, in the form that the index stores.

#include "bridge/site/transaction.h"

namespace caviar::service {

store::Timetable timetableOf(const Transaction& tx, const store::Calendar& calendar,
                             const ical::Object& object);

/// The busy time of one calendar, or of all of a party's calendars.
std::vector<ical::BusyTime> busyTime(const Transaction& tx, const store::Calendar& calendar,
                                     ical::Period range);
std::vector<ical::BusyTime> busyTime(const Transaction& tx, const mapping::Party& party,
                                     ical::Period range);

}  // namespace caviar::service
