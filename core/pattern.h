#pragma once

// Comparing rules without listing their occurrences. A pattern only rules times out, and the caller
// lists what is left. So a pattern that is too wide costs time, but never changes an answer.

#include <cstdint>
#include <optional>
#include <vector>

#include "core/offsets.h"

namespace caviar::core {

/// 1 January 1970 was a Thursday.
constexpr Tick firstMonday = 4 * oneDay;

/// Series of every 1, 2, 3, 4 or 6 days or weeks all repeat after this long.
constexpr Tick commonCycle = 12 * oneWeek;

/// The places on a wall clock at which a rule may have occurrences, such as Mondays from 9 to 10.
struct Pattern {
    const Offsets* clock = &Offsets::none();  ///< It lives as long as the rule.
    Interval known{};                         ///< The pattern says nothing of other times.
    Tick period = oneWeek;                    ///< Whole days.
    /// Each repeats after every period, and is an occurrence's start and its start plus its length.
    std::vector<Interval> slots{};
    /// An occurrence lasts as long as its slot, even if the clock is changed meanwhile.
    bool hasExactLengths = false;
    /// Every slot has an occurrence, from the rule's start on.
    bool isFull = false;
    /// Bit n is set if an occurrence may begin in month n, or on day n of a month.
    std::uint32_t months = ~0U;
    std::uint32_t monthDays = ~0U;
};

/// The times for which a clock's table is enough to place occurrences of that length.
Interval knownFor(const Offsets& clock, Tick length);

/// False only if no occurrence meets `spans`. A null pattern may have any time.
bool mayHaveTimeIn(const Pattern* pattern, const Intervals& spans);

/// The part of `spans` outside which no time of `a` is in, or within `gap` of, a time of `b`.
/// A null pattern may have any time.
Intervals whereMayMeet(const Pattern* a, const Pattern* b, const Intervals& spans, Tick gap = 0);

/// The dates on `site` that the occurrences may touch. Empty if either is null.
std::optional<Pattern> patternOfDates(const Pattern* instants, const Offsets* site);

/// No less than the time that the occurrences take of `span`, or of a span that is a multiple of
/// the period earlier or later.
Tick mostTimeIn(const Pattern& pattern, Interval span);

}  // namespace caviar::core
