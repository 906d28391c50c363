#pragma once

// Whether an invitation in a colleague's calendar is enough, or they need it by mail.

#include "bridge/site/transaction.h"

namespace caviar::service {

/// Whether a client of theirs has asked for their calendars within that time.
bool hasSyncedWithin(const Transaction& tx, const std::string& user, ical::Seconds time);

/// The same for the last 30 days.
bool hasCalendarClient(const Transaction& tx, const std::string& user);

}  // namespace caviar::service
