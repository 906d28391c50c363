#pragma once

// When the owner of a calendar is busy: as the index is to have it, and as it is read back.

#include "bridge/site/transaction.h"

namespace caviar::service {

store::Timetable timetableOf(const Transaction& tx, const store::Calendar& calendar,
                             const ical::Object& object);

/// The busy time of one calendar, or of all that a party has.
std::vector<ical::BusyTime> busyTime(const Transaction& tx, const store::Calendar& calendar,
                                     ical::Period range);
std::vector<ical::BusyTime> busyTime(const Transaction& tx, const mapping::Party& party,
                                     ical::Period range);

}  // namespace caviar::service
