#pragma once

// Records the operations in the journal, in words for the administrator.

#include "bridge/site/transaction.h"

namespace caviar::service {

void writeJournal(Transaction& tx, const std::string& actor, const std::string& uid,
                  const std::vector<core::Step>& steps);

/// A booking's title, owner, UID and first time.
std::string describeBooking(const Transaction& tx, const store::Record& record);

}  // namespace caviar::service
