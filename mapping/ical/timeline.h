#pragma once

#include <set>

#include "mapping/ical/component.h"
#include "mapping/ical/repetition.h"

namespace caviar::ical {

struct Occurrence {
    Period period;
    Instant id;                        ///< Its start before any override: the RECURRENCE-ID.
    const Component* entry = nullptr;  ///< The master or the override that describes it.
};

/// The part of a series that has no end.
struct EndlessPart {
    Repetition repetition;
    const Component* entry = nullptr;
    std::set<Instant> skipped;  ///< Instances that are excluded, overridden or listed instead.
};

/// When a calendar object happens: DTSTART, RRULE, RDATE, EXDATE and overrides, worked out.
/// It points into the calendar, which must outlive it.
struct Timeline {
    std::vector<Occurrence> listed;  ///< In order of their start.
    std::vector<EndlessPart> endless;
    bool recurring = false;

    /// Visits the occurrences that meet `range`, in no order, until `visit` returns false.
    void forEach(Period range, const std::function<bool(const Occurrence&)>& visit) const;
    /// Returns the occurrences that meet `range`, in order. Throws Invalid if there are over
    /// `most`.
    std::vector<Occurrence> meeting(Period range, std::size_t most) const;
};

/// Dates and floating times are in the zone `floating`. A task runs from DTSTART to DUE, or is
/// just the one that it has; an entry with no time has no occurrence. Throws Invalid, also if the
/// part of a series that ends has more than `mostOccurrences`.
Timeline timelineOf(const Component& calendar, const ZonePtr& floating,
                    std::size_t mostOccurrences);

/// The entry without a RECURRENCE-ID; null if there are only overrides.
const Component* masterOf(const Component& calendar);

/// The master, or else the first override. The calendar must have an entry.
const Component& mainEntryOf(const Component& calendar);

}  // namespace caviar::ical
