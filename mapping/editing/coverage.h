#pragma once

// The events of one source may overlap, and together they should hold all of their times. A
// resource has one booking at a time, so each event books only what the earlier ones have left.

#include <map>

#include "mapping/model/roster.h"
#include "mapping/model/site_zone.h"

namespace caviar::mapping {

/// The times at which some events hold one resource: instants, or the dates of a bed or a lunch. An
/// endless series is expanded from 20 years before the current year to 30 years after it.
class Coverage {
public:
    /// `buffer` is the gap that the resource needs between two bookings.
    Coverage(const SiteZone& zone, Role role, core::Tick buffer, ical::Instant now);

    /// Empty if an occurrence has no length, since such an event is never booked.
    core::Intervals timesOf(const ical::Object& event) const;
    /// Whether each set of times meets another one, or comes within the buffer of it.
    std::vector<bool> findOverlapping(const std::vector<const core::Intervals*>& times) const;

    void add(const core::Intervals& times);
    bool meets(const core::Intervals& times) const;
    /// A normalised event, cut down to the times that have not been added. Empty if none is left.
    std::optional<ical::Component> restOf(const ical::Object& event) const;

private:
    std::vector<ical::Occurrence> occurrencesOf(const ical::Object& event) const;
    core::Interval spanOf(ical::Period period) const;
    ical::Period partOf(ical::Period period, core::Interval span) const;

    const SiteZone& zone_;
    Role role_;
    core::Tick buffer_;
    ical::Period years_;
    /// Maps each span's start to its end. No two spans touch.
    std::map<core::Tick, core::Tick> covered_;
};

}  // namespace caviar::mapping
