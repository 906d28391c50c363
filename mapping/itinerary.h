#pragma once

// What a visitor is shown of an event.

#include "mapping/claims.h"

namespace caviar::mapping {

/// The part of an event that is on a visitor's itinerary: where, when, and who the host is. It has
/// nothing of the description or of other guests. Empty if they have no part in it.
std::optional<ical::Component> itineraryEntry(const ical::Object& event, const Roster& roster,
                                              const Party& visitor, const Party& host,
                                              std::string_view siteName);

/// Whether words that staff wrote name another guest, by address or by a part of their name.
bool namesAnother(std::string_view words, const Roster& roster, const Party& visitor);

}  // namespace caviar::mapping
