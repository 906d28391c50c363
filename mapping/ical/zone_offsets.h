#pragma once

// A zone's offsets as a table, with which series are compared and listed quickly.

#include <vector>

#include "core/offsets.h"
#include "mapping/ical/zone.h"

namespace caviar::ical {

/// A change of a zone's offset.
struct Transition {
    Instant at;
    Seconds before;
    Seconds after;
};

/// The years 1970 to 2199. Outside them the zone is asked about each occurrence.
constexpr Period tabledYears{Instant(), std::chrono::sys_days(std::chrono::year(2200) / 1 / 1)};

/// `first` is the offset as `tabledYears` begin, and `transitions` has all those in them, in order.
/// If one follows another closely or contradicts it, the table begins only there.
core::Offsets offsetsOf(Seconds first, const std::vector<Transition>& transitions);

/// Converts wall times to instants as the zone does. It is quicker if they come in order.
class InstantFinder {
public:
    explicit InstantFinder(const Zone& zone) : zone_(zone) {}

    Instant toInstant(WallTime wall) {
        return from_ <= wall && wall < to_ ? asUtc(wall) - offset_ : lookUp(wall);
    }

private:
    Instant lookUp(WallTime wall);

    const Zone& zone_;
    /// The wall times that certainly have `offset_`.
    WallTime from_{};
    WallTime to_{};
    Seconds offset_{};
};

}  // namespace caviar::ical
