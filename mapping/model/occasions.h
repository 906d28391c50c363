#pragma once

#include "mapping/ical/timeline.h"
#include "mapping/model/site_zone.h"

namespace caviar::mapping {

/// The occurrences that one entry of an event describes: a master's, or an override's.
struct Occasion {
    const ical::Component* entry = nullptr;
    std::vector<ical::Period> periods;
    std::vector<const ical::EndlessPart*> endless;

    /// Whether some occurrence has no length.
    bool hasEmptyPeriod() const;
    /// The union of the occurrences, which may overlap each other.
    core::Times times(const SiteZone& zone, Measure measure = Measure::Instants) const;
};

/// When the last occurrence ends; the end of time for a series that does not.
ical::Instant endOf(const ical::Timeline& timeline);

/// The occasions that are not cancelled, in the entries' order. They point into the timeline.
std::vector<Occasion> occasionsOf(const ical::Timeline& timeline);

}  // namespace caviar::mapping
