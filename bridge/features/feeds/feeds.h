#pragma once

#include "bridge/site/transaction.h"
#include "caldav/budget.h"
#include "caldav/message.h"

namespace caviar::service {

/// The iCalendar feed of a resource, a person or a visitor. The same data gives the same bytes.
caldav::Response feedOf(const Transaction& tx, const mapping::Party& party, caldav::Budget& budget);

/// A VFREEBUSY from a month ago to a year ahead, for Outlook's Internet Free/Busy.
std::string publishedFreeBusy(const Transaction& tx, const mapping::Party& party);

}  // namespace caviar::service
