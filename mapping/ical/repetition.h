#pragma once

#include "mapping/ical/recurrence.h"
#include "mapping/ical/zone.h"

namespace caviar::ical {

/// How an instance of a series becomes a period of time.
struct Placement {
    Seconds shift{};  ///< On the wall clock, by an override with RANGE=THISANDFUTURE.
    Duration length;

    Period place(WallTime instance, const Zone& zone) const;
};

/// The instances of a rule without an end, from some time on, with no exceptions.
class Repetition {
public:
    /// Gets an instance's unshifted start and its period; returns whether to go on.
    using Visitor = std::function<bool(Instant, Period)>;

    Repetition(Recurrence recurrence, ZonePtr zone, WallTime from, Placement placement);
    /// The inverse of text(). Throws Invalid.
    static Repetition fromText(std::string_view text);

    /// Visits the instances that meet `range`, in order.
    void forEach(Period range, const Visitor& visit) const;
    /// The period of the instance with that unshifted start, if there is one.
    std::optional<Period> instanceAt(Instant start) const;
    /// No instance begins earlier.
    Instant start() const;
    const Recurrence& recurrence() const { return recurrence_; }
    const Placement& placement() const { return placement_; }
    const Zone& zone() const { return *zone_; }
    const std::optional<Cycle>& cycle() const { return cycle_; }

    /// Self-contained, and stored in databases. Three lines: "first from shift days seconds", the
    /// RRULE, and the zone's text.
    std::string text() const;

private:
    template <class Visit>
    void forEachInstance(WallTime from, WallTime to, const Visit& visit) const;

    Recurrence recurrence_;
    std::optional<Cycle> cycle_;
    ZonePtr zone_;
    WallTime from_;
    Placement placement_;
};

}  // namespace caviar::ical
