#pragma once

// Single instances of a series, as components of their own.

#include "mapping/ical/object.h"
#include "mapping/ical/shape.h"

namespace caviar::ical {

/// A property for a time, written as `like` is: a date, in its zone, floating or in UTC.
Property timeLike(const std::string& name, Instant time, const Property& like,
                  const Component& calendar, const ZonePtr& floating);

/// DTSTART and DTEND, each written as timeLike does.
void setTimes(Component& entry, Period time, const Property& like, const Component& calendar,
              const ZonePtr& zone);

/// The occurrence as an override that changes nothing, in the series' own zone.
Component overrideFor(const Occurrence& occurrence, const Component& calendar,
                      const ZonePtr& floating);

/// The same in UTC, for a reader that knows neither zones nor rules (RFC 4791, 9.6.5).
Component expandedInstance(const Occurrence& occurrence, const Object& object,
                           const ZonePtr& floating);

/// Whether the entry describes that one instance alone.
bool isSingleOverride(const Component& entry);

/// The occurrence whose RECURRENCE-ID is `id`.
std::optional<Occurrence> occurrenceWithId(const Timeline& timeline, Instant id);

/// Reads the RECURRENCE-IDs of any calendar as the instances of a series that they name.
class InstanceNames {
public:
    /// `series` is null, or a calendar. Throws Invalid.
    InstanceNames(const Component* series, ZonePtr floating);

    /// Empty for an entry without a RECURRENCE-ID. `calendar` has its zones. Throws Invalid.
    std::optional<Instant> of(const Component& entry, const Component& calendar) const;

private:
    ZonePtr floating_;
    std::optional<Frame> frame_;
};

}  // namespace caviar::ical
