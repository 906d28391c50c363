#pragma once

// Events as a feed gives them: for readers that only subscribe, and may be anywhere.

#include "mapping/claims.h"

namespace caviar::mapping {

/// The event with only the properties that every reader knows, written one way: IANA zone names,
/// no floating times, one end, no repeated or empty rule, and a DTSTAMP.
ical::Component normalised(const ical::Object& event, const ical::ZonePtr& floating,
                           ical::Instant modified);

/// The part of an event that is on a visitor's itinerary: where, when, and who the host is. It has
/// nothing of the description or of other guests. Empty if they have no part in it.
std::optional<ical::Component> itineraryEntry(const ical::Object& event, const Roster& roster,
                                              const Party& visitor, const Party& host,
                                              std::string_view siteName);

/// Whether words that staff wrote name another guest, by address or by a part of their name.
bool namesAnother(std::string_view words, const Roster& roster, const Party& visitor);

}  // namespace caviar::mapping
