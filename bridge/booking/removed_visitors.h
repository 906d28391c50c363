#pragma once

// Stops an older version of an event from bringing back a visitor who was removed from it.

#include "bridge/site/events/revision.h"

namespace caviar::service {

/// Contains a removal's token. Versions of the event that were made after the removal carry it.
constexpr const char* tokenProperty = "X-CAVIAR-REMOVED";

bool needsVisitorOn(const Transaction& tx, const mapping::Claims& claims,
                    const std::string& address, core::Interval dates);

/// "Vera Voss was removed for Tue 4 Jun 2030, and nothing is booked for them then."
std::string removalWords(const Transaction& tx, const mapping::Party& visitor,
                         core::Interval dates);

/// Takes removed visitors off a new version again, and makes the resources say so in their replies.
/// An organizer who books by mail cannot see a removal, and a client's stale copy may still name a
/// forgotten visitor.
void keepRemovedVisitorsOff(const Transaction& tx, Revision& revision,
                            const store::Booking& before);

/// Refuses a version of an event that would bring back a removed visitor, unless it was made from
/// a copy that had seen the removal.
std::optional<Error> refuseStaleCopy(const Transaction& tx, const std::string& owner,
                                     const ical::Object& event, const mapping::Roster& roster);

}  // namespace caviar::service
