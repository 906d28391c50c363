#pragma once

#include "bridge/connectors/mail/intake/incoming.h"
#include "bridge/scheduling/outcome.h"
#include "mapping/imip/message.h"

namespace caviar::service {

/// Takes an attendee's message from a sender who is vouched for. A REPLY is written into the event,
/// and frees or books them; if a law is against that, nothing changes and the organizer is told. A
/// COUNTER or a REFRESH is passed on to the organizer. Throws ical::Invalid.
Outcome takeAnswer(Transaction& tx, const Incoming& mail, const mapping::Message& message);

}  // namespace caviar::service
