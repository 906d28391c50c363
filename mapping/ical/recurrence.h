#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "mapping/ical/rule.h"

namespace caviar::ical {

/// Limits the work of expanding rules, so that no rule can occupy a thread for long.
class Effort {
public:
    /// Throws Invalid when the allowance is used up.
    void spend(std::int64_t steps, const Rule& rule);

private:
    std::int64_t left_ = 8'000'000;  // Every day up to the year 9999 is 3 million.
};

/// Wall-clock times that repeat, among which are all that a rule yields.
struct Cycle {
    Seconds length;                 ///< Whole days. One cycle begins with the year 1970.
    std::vector<Seconds> times;     ///< Within each cycle, in order. There is at least one.
    bool isExact = false;           ///< The rule yields them all, from its first time on.
    std::uint32_t months = ~0U;     ///< Bit n is set if it may yield a time in month n.
    std::uint32_t monthDays = ~0U;  ///< Likewise for day n of a month.
};

/// The wall-clock times that a rule yields from a first one (RFC 5545, 3.3.10), leaving COUNT and
/// UNTIL to the caller. It goes straight to any span, whatever its distance from the first.
///
/// libical's iterator is used only for RSCALE (calendar_scale.h): it gets several shapes of rule
/// wrong, ends in 2582, and cannot be stopped while it searches a rule that never matches.
class Recurrence {
public:
    /// Returns whether to go on.
    using Visitor = std::function<bool(WallTime)>;

    Recurrence(Rule rule, DateTime first);

    const Rule& rule() const { return rule_; }
    DateTime first() const { return first_; }
    /// The largest number of times that the rule can yield in one day.
    std::size_t timesADay() const;
    /// Empty if the rule is finer than daily, or has very many times a day.
    std::optional<Cycle> cycle() const;

    /// Visits the times in [from, to), in order. None is before the first.
    void forEach(WallTime from, WallTime to, Effort& effort, const Visitor& visit) const;
    bool everMatches(Effort& effort) const;

private:
    void takeDefaultsFromFirst();
    void listOffsets();
    void listPossibleDays();
    bool mayFallOn(Day day) const;

    // A period is one second, minute, hour, day, week, month or year, numbered from 1970.
    std::int64_t periodOf(WallTime time) const;
    WallTime startOf(std::int64_t period) const;
    std::int64_t firstPeriodFrom(WallTime time) const;

    void forEachInScale(WallTime from, WallTime to, const Visitor& visit) const;
    void findSlots(std::int64_t period, Effort& effort, std::vector<WallTime>& slots) const;
    bool visitPeriod(const std::vector<WallTime>& slots, WallTime from, const Visitor& visit) const;
    bool matchesDay(Day day) const;
    bool matchesWeekday(Day day, std::chrono::year_month_day date) const;
    bool matchesWeekNo(Day day) const;
    bool matchesClock(WallTime time) const;

    Rule rule_;
    DateTime first_;
    std::vector<Seconds> offsets_;  ///< The times within each slot: a day, or a shorter period.
    /// A quick test before matchesDay. Bit n is set if the rule may match that weekday, from
    /// Sunday as 0, or that day of a month.
    std::uint32_t weekdays_ = ~0U;
    std::uint32_t monthDays_ = ~0U;
};

}  // namespace caviar::ical
