#include "core/rules/rules.h"

#include <algorithm>
#include <map>

namespace caviar::core {
namespace {

constexpr Tick oneWeek = 7 * oneDay;
/// Each becomes an entry of the event.
constexpr std::size_t mostClashesEver = 200;

template <class Test>
Intervals those(const std::vector<Interval>& occurrences, const Test& test) {
    std::vector<Interval> found;
    std::copy_if(occurrences.begin(), occurrences.end(), std::back_inserter(found), test);
    return Intervals(std::move(found));
}

/// 1 January 1970 was a Thursday.
Tick mondayOf(Tick date) {
    return date - ((date / oneDay + 3) % 7 + 7) % 7 * oneDay;
}

/// By the date of each week's Monday.
std::map<Tick, Tick> weeklyTotals(const Intervals& times, const SiteClock& clock) {
    std::map<Tick, Tick> totals;
    for (Interval rest : times) {
        while (!rest.empty()) {
            const Tick monday = mondayOf(clock.dateOf(rest.begin));
            const Tick end = std::clamp(clock.startOf(monday + oneWeek), rest.begin + 1, rest.end);
            totals[monday] += end - rest.begin;
            rest.begin = end;
        }
    }
    return totals;
}

}  // namespace

Tick horizonOf(Tick now, Tick days, const SiteClock& clock) {
    return clock.startOf(clock.dateOf(now) + (days + 1) * oneDay);
}

Intervals tooFarAhead(const std::vector<Interval>& occurrences, Tick horizon) {
    return those(occurrences, [&](Interval each) { return each.begin >= horizon; });
}

Intervals tooSoon(const Intervals& times, Tick now, Tick notice) {
    return times & Intervals{{always.begin, now - now % 60 + notice}};
}

Intervals tooShort(const std::vector<Interval>& occurrences, Tick shortest) {
    return those(occurrences, [&](Interval each) { return each.end - each.begin < shortest; });
}

Intervals tooLong(const std::vector<Interval>& occurrences, Tick longest) {
    return those(occurrences, [&](Interval each) { return each.end - each.begin > longest; });
}

Intervals outsideHours(const Intervals& times, const Intervals& hours, const SiteClock& clock,
                       const InstantAt& instantAt) {
    std::vector<Interval> open;
    Tick next = always.begin;
    for (const Interval each : times) {
        // Sunday night's hours belong to the week before.
        next = std::max(next, mondayOf(clock.dateOf(each.begin) - oneDay));
        for (; next <= clock.dateOf(each.end); next += oneWeek) {
            for (const Interval own : hours) {
                open.push_back({instantAt(next + own.begin), instantAt(next + own.end)});
            }
        }
    }
    return times - Intervals(std::move(open));
}

Intervals onDates(const Intervals& times, const Times& dates, const SiteClock& clock) {
    if (times.empty() || dates.empty()) return {};
    const Interval span{clock.dateOf(times.front().begin), clock.dateOf(times.back().end) + oneDay};
    return times & instantsOn(dates.over({span}), clock);
}

bool mayBook(const std::vector<std::string>& bookers, const std::vector<std::string>& names) {
    return std::find_first_of(bookers.begin(), bookers.end(), names.begin(), names.end()) !=
           bookers.end();
}

bool hasTooManyPeople(int people, int peopleBefore, bool addsTime, int seats) {
    return seats > 0 && people > seats && (addsTime || peopleBefore <= seats);
}

Intervals overQuota(const Intervals& wanted, const Intervals& held, const Intervals& others,
                    Tick quota, const SiteClock& clock) {
    std::map<Tick, Tick> before = weeklyTotals(held, clock);
    std::map<Tick, Tick> besides = weeklyTotals(others, clock);
    std::vector<Interval> weeks;
    for (const auto& [monday, total] : weeklyTotals(wanted, clock)) {
        if (total > before[monday] && total + besides[monday] > quota) {
            weeks.push_back({monday, monday + oneWeek});
        }
    }
    return instantsOn(Intervals(std::move(weeks)), clock);
}

bool toleratesClashes(const Policy& policy, std::size_t clashes, std::size_t occurrences) {
    const auto count = static_cast<Tick>(clashes);
    return (policy.mostClashes || policy.mostClashesPercent) && clashes < occurrences &&
           clashes <= mostClashesEver && count <= policy.mostClashes.value_or(count) &&
           100 * count <= policy.mostClashesPercent.value_or(100) * static_cast<Tick>(occurrences);
}

}  // namespace caviar::core
