#pragma once

// Whether an invitation in a colleague's calendar is enough, or they need it by mail.

#include "bridge/site/transaction.h"

namespace caviar::service {

/// Whether one of the user's clients has asked for their calendars within that time.
bool hasSyncedWithin(const Transaction& tx, const std::string& user, ical::Seconds time);

/// Whether one of the user's clients has done so in the last 30 days.
bool hasCalendarClient(const Transaction& tx, const std::string& user);

}  // namespace caviar::service
