#pragma once

// A visitor who was taken off an event is not brought back by an older version of it.

#include "bridge/site/revision.h"

namespace caviar::service {

/// Holds the token of a removal, in each version of an event that has seen it.
constexpr const char* tokenProperty = "X-CAVIAR-REMOVED";

bool needsVisitorOn(const Transaction& tx, const mapping::Claims& claims,
                    const std::string& address, core::Interval dates);

/// "Vera Voss was removed for Tue 4 Jun 2030, and nothing is booked for them then."
std::string removalWords(const Transaction& tx, const mapping::Party& visitor,
                         core::Interval dates);

/// An organizer who books by mail cannot see a removal, and a client's stale copy may still name
/// a forgotten visitor. This takes such visitors off a fresh version again, and has the resources
/// say so.
void keepRemovedVisitorsOff(const Transaction& tx, Revision& revision,
                            const store::Booking& before);

/// Refuses a version of an event that would bring back a removed visitor, unless it was made from
/// a copy that had seen the removal.
std::optional<Error> refuseStaleCopy(const Transaction& tx, const std::string& owner,
                                     const ical::Object& event, const mapping::Roster& roster);

}  // namespace caviar::service
