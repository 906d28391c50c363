#pragma once

// What a visitor is shown of an event.

#include "mapping/model/claims.h"

namespace caviar::mapping {

/// The part of an event that is on a visitor's itinerary: where, when, and who the host is. It has
/// nothing of the description, of other guests, or of a private event's words. Empty if they have
/// no part in it.
std::optional<ical::Component> itineraryEntry(const ical::Object& event, const Roster& roster,
                                              const Party& visitor, const Party& host,
                                              std::string_view siteName);

/// The resources of an entry that are this guest's, and were granted.
std::vector<const Party*> placesOf(const ical::Component& entry, const Roster& roster,
                                   const Party& visitor);

}  // namespace caviar::mapping
