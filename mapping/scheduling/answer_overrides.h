#pragma once

// The server gives one date of a series an override when an attendee or a room answers for that
// date alone. The organizer made no exception, so the date must go on following the series.
// Such an override is known by comparison, since clients may drop any marker.

#include "mapping/ical/object.h"

namespace caviar::mapping {

/// The organizer's new version, in which each override that held only answers in `stored`, and that
/// they have not edited, is as the series now has that date. If the date has moved or gone, the
/// override goes. Empty if none needs a change. Neither version has marks.
std::optional<ical::Component> withAnswerOverridesUpdated(const ical::Object& sent,
                                                          const ical::Object& stored,
                                                          const ical::ZonePtr& floating);

}  // namespace caviar::mapping
