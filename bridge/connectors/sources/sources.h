#pragma once

// Events that come from outside sources. Each source owns its bookings, in its resource's calendar.

#include "bridge/booking/session.h"
#include "bridge/connectors/sources/source_outcomes.h"

namespace caviar::service {

/// Updates the source's bookings to match `calendars`, which are its complete content. An event
/// that is refused keeps what it held before. Overlapping events hold the union of their times.
SourceReport applySource(Session& session, const config::Source& source,
                         std::vector<ical::Component> calendars);

std::vector<store::Record> bookingsOfSource(const Transaction& tx, const std::string& id);

/// Ends the bookings of a source, and forgets it. Returns how many there were.
std::size_t dropSource(Transaction& tx, const std::string& id);

}  // namespace caviar::service
