#pragma once

#include "bridge/site/transaction.h"

namespace caviar::service {

/// The iCalendar feed of a resource, a person or a visitor. The same data gives the same bytes.
std::string feedOf(const Transaction& tx, const mapping::Party& party);

/// A VFREEBUSY from a month ago to a year ahead, for Outlook's Internet Free/Busy.
std::string publishedFreeBusy(const Transaction& tx, const mapping::Party& party);

}  // namespace caviar::service
