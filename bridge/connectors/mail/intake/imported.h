#pragma once

#include "bridge/site/transaction.h"
#include "mapping/imip/message.h"

namespace caviar::service {

/// Before a REQUEST or a CANCEL that its organizer has sent themselves: makes what was imported
/// under its UID their mailed meeting, as if that had been their first message. See takeover.h.
/// Throws ical::Invalid.
void takeOverByMail(Transaction& tx, const mapping::Message& message);

}  // namespace caviar::service
