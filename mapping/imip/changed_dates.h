#pragma once

// An update to a series, as messages about single occurrences (RFC 5546, 3.2.2 and 3.2.5).

#include <vector>

#include "mapping/ical/object.h"

namespace caviar::mapping {

struct ChangedDate {
    ical::Component calendar;  ///< One entry, with a RECURRENCE-ID.
    bool isCancelled = false;  ///< Then the entry is as it was before.
    bool isMoved = false;
};

/// The occurrences in which two versions of a series differ; who is invited does not count. Empty
/// if the whole series is to be sent: it has changed itself, or an occurrence is new to it, or the
/// messages would be too many.
std::vector<ChangedDate> changedDates(const ical::Object& before, const ical::Object& after,
                                      const ical::ZonePtr& floating);

}  // namespace caviar::mapping
