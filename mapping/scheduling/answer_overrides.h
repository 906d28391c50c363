#pragma once

// The server gives one date of a series an override when an attendee or a room answers for that
// date alone. The organizer made no exception, so the date must go on following the series.
// Such an override is known by comparison, since clients may drop any marker.

#include "mapping/ical/object.h"

namespace caviar::mapping {

/// Updates the overrides in `sent` that held only answers in `stored`, and that the organizer has
/// not edited, to match the new series. If the date has moved or gone, its override is removed.
/// Empty if nothing needs to change. Both versions must be without marks.
std::optional<ical::Component> withAnswerOverridesUpdated(const ical::Object& sent,
                                                          const ical::Object& stored,
                                                          const ical::ZonePtr& floating);

}  // namespace caviar::mapping
