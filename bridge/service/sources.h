#pragma once

// Events that come from outside sources. Each source owns its bookings, in its resource's calendar.

#include "bridge/service/session.h"

namespace caviar::service {

struct SourceReport {
    std::size_t events = 0;
    std::vector<std::string> refused;  ///< A line for each event.
};

/// Brings the source's bookings into line with `calendars`, which are all that it has. An event
/// that is refused keeps what it held before.
SourceReport applySource(Session& session, const config::Source& source,
                         std::vector<ical::Component> calendars);

/// Writes to the resource's managers, or else to the administrators.
void reportClashes(Work& work, const config::Source& source, const std::vector<std::string>& lines);

std::vector<store::Record> bookingsOfSource(const Work& work, const std::string& id);

/// Ends the bookings of a source, and forgets it. Returns how many there were.
std::size_t dropSource(Work& work, const std::string& id);

}  // namespace caviar::service
