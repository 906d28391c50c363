#pragma once

#include <span>
#include <vector>

#include "core/intervals.h"

namespace caviar::core {

constexpr Tick oneWeek = 7 * oneDay;

/// How far a wall clock is ahead of the ticks, as a table. Immutable.
class Offsets {
public:
    /// A time in which the clock is not changed.
    struct Stretch {
        Interval span;
        Tick offset = 0;
    };

    /// The clock moves by less than this in one change.
    static constexpr Tick widestChange = 2 * oneDay;

    /// There is at least one stretch, and each begins where the last ends. All but the first and
    /// the last are longer than twice `widestChange`.
    explicit Offsets(std::vector<Stretch> stretches);
    /// A clock that shows the ticks themselves.
    static const Offsets& none();

    /// The times that the table covers.
    Interval known() const { return {stretches_.front().span.begin, stretches_.back().span.end}; }
    std::span<const Stretch> meeting(Interval span) const;
    Tick least() const { return least_; }
    Tick greatest() const { return greatest_; }
    /// The wall times that are skipped or repeated where one stretch ends and the next begins.
    static Interval changeBetween(const Stretch& before, const Stretch& after);
    /// Those of all the changes, moved by whole weeks to the same week.
    const Intervals& changesInAWeek() const { return changes_; }

private:
    std::vector<Stretch> stretches_;
    Intervals changes_;
    Tick least_ = 0;
    Tick greatest_ = 0;
};

}  // namespace caviar::core
