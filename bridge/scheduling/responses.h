#pragma once

// How each participant's response is written into the organizer's event, and into their inbox.

#include "bridge/scheduling/delivery.h"
#include "bridge/site/events/revision.h"

namespace caviar::service {

/// Sets each ATTENDEE's PARTSTAT and SCHEDULE-STATUS, and marks the title where one was refused.
/// Colleagues are touched only if `news` is announced. Returns the addresses for which the client
/// asked that a message be sent in any case (RFC 6638, 7.2).
std::set<std::string> writeResponses(ical::Component& calendar, const store::Booking& booking,
                                     const Delivery& delivery, News news,
                                     const mapping::Words& say);

/// Sends the owner a REPLY from each resource, and each refused visitor, whose answer is new. The
/// owner of an external event has no inbox here, and gets the refusals by mail.
void postReplies(Transaction& tx, const Revision& revision, const ical::Object& event,
                 const store::Booking& before, const store::Booking& after, bool rescheduled);

}  // namespace caviar::service
