#pragma once

// An update to a series, as messages about single occurrences (RFC 5546, 3.2.2 and 3.2.5).

#include <vector>

#include "mapping/ical/object.h"

namespace caviar::mapping {

struct ChangedDate {
    ical::Component calendar;  ///< One entry, with a RECURRENCE-ID.
    bool isCancelled = false;  ///< If set, the entry is the earlier version.
    bool isMoved = false;
};

/// The occurrences in which two versions of a series differ, ignoring who is invited. Empty if the
/// whole series must be sent instead: the series itself has changed, it has a new occurrence, or
/// there would be too many messages.
std::vector<ChangedDate> changedDates(const ical::Object& before, const ical::Object& after,
                                      const ical::ZonePtr& floating);

}  // namespace caviar::mapping
