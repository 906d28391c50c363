#pragma once

#include "bridge/connectors/mail/intake/incoming.h"
#include "bridge/scheduling/outcome.h"
#include "mapping/imip/message.h"

namespace caviar::service {

/// Handles an attendee's message, whose sender is vouched for. A REPLY is written into the event,
/// and frees or books the attendee; if that would break a law, nothing changes and the organizer is
/// told. A COUNTER or a REFRESH is passed on to the organizer. Throws ical::Invalid.
Outcome takeAnswer(Transaction& tx, const Incoming& mail, const mapping::Message& message);

}  // namespace caviar::service
