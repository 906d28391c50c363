#pragma once

#include "bridge/site/transaction.h"

namespace caviar::service {

/// Whether `queueReminders` has anything to do. It only reads.
bool remindersAreDue(const Transaction& tx);

/// Reminds the people of each meeting that begins within `reminder_minutes`, once. Returns how many
/// meetings there were.
std::size_t queueReminders(Transaction& tx);

}  // namespace caviar::service
