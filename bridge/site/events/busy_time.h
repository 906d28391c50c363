#pragma once

// Works out when the object makes the calendar's owner busy, in the form that the index stores.

#include <functional>
#include <string_view>

#include "bridge/site/transaction.h"

namespace caviar::service {

/// The owner's PARTSTAT in an entry of an outline; empty if its shared lines do not list them.
using SharedAnswer = std::function<std::string_view(const ical::Component& entry)>;

store::Timetable timetableOf(const Transaction& tx, const store::Calendar& calendar,
                             const ical::Object& object, const SharedAnswer& sharedAnswer = {});

/// The busy time of one calendar, or of all of a party's calendars.
std::vector<ical::BusyTime> busyTime(const Transaction& tx, const store::Calendar& calendar,
                                     ical::Period range);
std::vector<ical::BusyTime> busyTime(const Transaction& tx, const mapping::Party& party,
                                     ical::Period range);

}  // namespace caviar::service
