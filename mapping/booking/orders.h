#pragma once

// A resource repeats what it understood of a booking, so that the organizer can spot a mistake.

#include "mapping/booking/venue.h"
#include "mapping/model/claims.h"

namespace caviar::mapping {

/// The lines that follow a resource's acceptance, each after a line break. A dining room repeats
/// the seats and the whole lunch text, and says how to change them. A hotel room lists who has
/// which room. Empty for other resources, and for one that holds nothing.
std::string orderWords(const Party& resource, const ical::Object& event, const Roster& roster,
                       const Claims& claims, const Venue& venue);

/// Whether the resource's order has changed in anything but its times.
bool isNewOrder(const Party& resource, const Claims& before, const Claims& after);

}  // namespace caviar::mapping
