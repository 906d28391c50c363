#include "core/rules/rules.h"

#include <algorithm>
#include <array>
#include <map>

#include "core/pattern.h"

namespace caviar::core {
namespace {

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
using WeeklyTotals = std::map<Tick, Tick>;

void addByWeek(const Intervals& times, const SiteClock& clock, WeeklyTotals& totals) {
    auto week = totals.end();
    Tick weekEnds = always.begin;
    for (Interval rest : times) {
        while (!rest.empty()) {
            if (week == totals.end() || rest.begin >= weekEnds) {
                week = totals.try_emplace(totals.end(), mondayOf(clock.dateOf(rest.begin)), 0);
                weekEnds = clock.startOf(week->first + oneWeek);
            }
            const Tick end = std::clamp(weekEnds, rest.begin + 1, rest.end);
            week->second += end - rest.begin;
            rest.begin = end;
        }
    }
}

WeeklyTotals weeklyTotals(const Intervals& times, const SiteClock& clock) {
    WeeklyTotals totals;
    addByWeek(times, clock, totals);
    return totals;
}

/// An upper bound on the time that is taken in any one week of a span.
class WeeklyLoad {
public:
    /// With `countsEmptySlots`, a monthly series is taken to be weekly, so that it is not listed.
    WeeklyLoad(Interval span, const SiteClock& clock, bool countsEmptySlots)
        : span_(span), clock_(clock), countsEmptySlots_(countsEmptySlots) {}

    void add(const Times& times) {
        addByWeek(times.listed().meeting(span_), clock_, listed_);
        for (const Series& series : times.endless()) {
            if (!addPattern(series.rule->pattern())) {
                addByWeek(series.rule->meeting(span_) - series.except, clock_, listed_);
            }
        }
    }

    Tick most() const {
        Tick most = *std::max_element(repeating_.begin(), repeating_.end());
        for (const auto& [monday, total] : listed_) {
            const Tick week = ((monday - firstMonday) / oneWeek % weeks + weeks) % weeks;
            most = std::max(most, total + repeating_.at(static_cast<std::size_t>(week)));
        }
        return most;
    }

private:
    static constexpr Tick weeks = commonCycle / oneWeek;

    bool addPattern(const Pattern* pattern) {
        const Offsets* site = clock_.offsets();
        if (pattern == nullptr || site == nullptr || commonCycle % pattern->period != 0 ||
            !(pattern->isFull || countsEmptySlots_) ||
            commonTo(span_, commonTo(pattern->known, knownFor(*site, oneWeek))) != span_) {
            return false;
        }
        Tick monday = firstMonday;
        for (Tick& total : repeating_) {
            total +=
                mostTimeIn(*pattern, {monday - site->greatest(), monday + oneWeek - site->least()});
            monday += oneWeek;
        }
        return true;
    }

    Interval span_;
    const SiteClock& clock_;
    bool countsEmptySlots_;
    std::array<Tick, weeks> repeating_{};
    WeeklyTotals listed_;
};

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

Intervals whereMayLeaveHours(const Times& times, const Intervals& spans, const Intervals& hours,
                             const SiteClock& clock) {
    const Offsets* site = clock.offsets();
    if (site == nullptr || times.endless().empty() || spans.empty()) return spans;
    // Hours that go on into the next week count as closed from its last second, which errs on the
    // safe side.
    Pattern closed{.clock = site, .known = knownFor(*site, oneWeek)};
    for (const Interval each : Intervals{{0, oneWeek}} - (hours & Intervals{{0, oneWeek - 1}})) {
        closed.slots.push_back({firstMonday + each.begin, firstMonday + each.end});
    }
    Intervals doubtful = times.listed();
    const Intervals whole{{spans.front().begin, spans.back().end}};
    for (const Series& series : times.endless()) {
        doubtful = doubtful | whereMayMeet(series.rule->pattern(), &closed, whole);
    }
    return doubtful & spans;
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
    WeeklyTotals before = weeklyTotals(held, clock);
    WeeklyTotals besides = weeklyTotals(others, clock);
    std::vector<Interval> weeks;
    for (const auto& [monday, total] : weeklyTotals(wanted, clock)) {
        if (total > before[monday] && total + besides[monday] > quota) {
            weeks.push_back({monday, monday + oneWeek});
        }
    }
    return instantsOn(Intervals(std::move(weeks)), clock);
}

bool isPlainlyWithinQuota(const Times& wanted, const Times& others, Interval span, Tick quota,
                          const SiteClock& clock) {
    const auto keepsIt = [&](bool countsEmptySlots) {
        WeeklyLoad load(span, clock, countsEmptySlots);
        load.add(wanted);
        load.add(others);
        return load.most() <= quota;
    };
    return keepsIt(true) || keepsIt(false);
}

bool toleratesClashes(const Policy& policy, std::size_t clashes, std::size_t occurrences) {
    const auto count = static_cast<Tick>(clashes);
    return (policy.mostClashes || policy.mostClashesPercent) && clashes < occurrences &&
           clashes <= mostClashesEver && count <= policy.mostClashes.value_or(count) &&
           100 * count <= policy.mostClashesPercent.value_or(100) * static_cast<Tick>(occurrences);
}

}  // namespace caviar::core
