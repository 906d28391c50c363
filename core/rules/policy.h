#pragma once

// A site's own rules. Each is off until it is given, and judges only the time that a change adds.

#include <optional>
#include <string>

#include "core/times.h"

namespace caviar::core {

/// Those of one resource. Lengths are in seconds.
struct Policy {
    std::optional<Tick> horizonDays;
    bool cutsAtHorizon = false;
    std::optional<Tick> notice;
    std::optional<Tick> shortest;
    std::optional<Tick> longest;
    /// On the wall clock, from the midnight that begins Monday. They may reach into the next week.
    std::optional<Intervals> hours;
    std::string hoursInWords;
    Dates holidays;
    std::optional<std::vector<std::string>> bookers;
    bool enforcesSeats = false;
    std::optional<Tick> weeklyQuota;
    Tick buffer = 0;

    std::optional<Tick> mostClashes;
    std::optional<Tick> mostClashesPercent;
    bool needsApproval = false;
    Tick approvalLasts = 2 * oneDay;
    std::optional<Tick> checkInWithin;
    bool hasWaitingList = false;

    /// Whether it may refuse a booking, or accept it only in part or tentatively.
    bool restricts() const {
        return horizonDays || notice || shortest || longest || hours || !holidays.empty() ||
               bookers || enforcesSeats || weeklyQuota || buffer > 0 || mostClashes ||
               mostClashesPercent || needsApproval;
    }
};

}  // namespace caviar::core
