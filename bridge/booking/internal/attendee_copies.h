#pragma once

// Handles an attendee's copy of someone else's event. A copy books nothing, but changing it may
// send an answer to the organizer.

#include "bridge/booking/booking_service.h"

namespace caviar::service {

/// If `record` is an attendee's copy, what replaces it must name the same organizer throughout
/// (RFC 6638, 3.2.2.1).
[[nodiscard]] std::optional<Error> refuseOtherOrganizer(const Transaction& tx,
                                                        const store::Record& record,
                                                        const ical::Object& replacement);

/// Stores the copy, and passes a changed answer on to the organizer if they are on this site.
[[nodiscard]] std::optional<Error> saveInvitation(Transaction& tx, BookingService& bookings,
                                                  const store::Calendar& calendar,
                                                  store::Record& record, const ical::Object& copy,
                                                  bool reply);

/// Declines the invitation, for an attendee who deletes their copy. This does not delete the copy.
[[nodiscard]] std::optional<Error> declineInvitation(Transaction& tx, BookingService& bookings,
                                                     const store::Calendar& calendar,
                                                     const store::Record& record);

}  // namespace caviar::service
