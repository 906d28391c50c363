#pragma once

#include "bridge/site/transaction.h"
#include "mapping/imip/message.h"

namespace caviar::service {

/// Call this before handling a REQUEST or a CANCEL that the organizer sent in person. Turns what
/// was imported under its UID into their mailed meeting, as if the import had been their first
/// message. See takeover.h. Throws ical::Invalid.
void takeOverByMail(Transaction& tx, const mapping::Message& message);

}  // namespace caviar::service
