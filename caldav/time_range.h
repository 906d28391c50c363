#pragma once

// When something counts as lying in a time range (RFC 4791, 9.9).

#include "mapping/ical/moment.h"
#include "mapping/ical/object.h"

namespace caviar::caldav {

/// The master and the overrides that have an occurrence in the range.
std::set<const ical::Component*> entriesIn(const ical::Object& object, ical::Period range,
                                           ical::MomentReader& moments);

/// Whether the alarm, or a repetition of it, goes off in the range for an occurrence of `entry`.
bool alarmRingsIn(const ical::Component& alarm, const ical::Component& entry,
                  const ical::Object& object, ical::Period range, ical::MomentReader& moments);

bool propertyIn(const ical::Property& property, ical::Period range, ical::MomentReader& moments);

}  // namespace caviar::caldav
