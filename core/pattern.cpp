#include "core/pattern.h"

#include <algorithm>
#include <bit>
#include <map>
#include <numeric>

namespace caviar::core {
namespace {

using Stretch = Offsets::Stretch;

Tick roundDown(Tick tick, Tick unit) {
    return tick - (tick % unit + unit) % unit;
}

/// How many of the repeats of `slot`, one in each period, meet `span`.
Tick repeatsIn(Interval slot, Tick period, Interval span) {
    return (roundDown(span.end - slot.begin - 1, period) -
            roundDown(span.begin - slot.end, period)) /
           period;
}

bool hasSlotIn(const Pattern& pattern, Tick period, Interval walls) {
    return std::any_of(pattern.slots.begin(), pattern.slots.end(),
                       [&](Interval slot) { return repeatsIn(slot, period, walls) > 0; });
}

/// Whether a slot of `b` meets one of `a`, if a's clock is from `least` to `greatest` ahead of b's.
/// The repeats of two slots come as close as repeats in the periods' greatest common divisor do.
bool slotsMeet(const Pattern& a, const Pattern& b, Tick least, Tick greatest) {
    const Tick period = std::gcd(a.period, b.period);
    return std::any_of(b.slots.begin(), b.slots.end(), [&](Interval slot) {
        return hasSlotIn(a, period, {slot.begin + least, slot.end + greatest});
    });
}

Tick longestSlotOf(const Pattern& pattern) {
    Tick longest = 0;
    for (const Interval slot : pattern.slots) longest = std::max(longest, slot.end - slot.begin);
    return longest;
}

Tick mostSlotsADay(const Pattern& pattern) {
    std::map<Tick, Tick> byDay;
    Tick most = 0;
    for (const Interval slot : pattern.slots) {
        const Tick inPeriod = slot.begin - roundDown(slot.begin, pattern.period);
        most = std::max(most, ++byDay[inPeriod / oneDay]);
    }
    return most;
}

bool keepsToOneDay(const Pattern& pattern, Tick gap) {
    return std::all_of(pattern.slots.begin(), pattern.slots.end(), [&](Interval slot) {
        return slot.end + gap <= roundDown(slot.begin - gap, oneDay) + oneDay;
    });
}

/// Such as the first Monday of each month, and the second. Both clocks must show the same time.
bool haveOtherDates(const Pattern& a, const Pattern& b, Tick gap) {
    return ((a.months & b.months) == 0 || (a.monthDays & b.monthDays) == 0) &&
           keepsToOneDay(a, 0) && keepsToOneDay(b, gap);
}

/// While neither clock is changed, both patterns are strictly periodic. Whether they meet then
/// depends only on how far the clocks are apart.
void addSteadyMeetings(const Pattern& a, const Pattern& b, Interval span, Tick gap,
                       std::vector<Interval>& found) {
    std::map<Tick, bool> meetsIfAhead;
    const auto meets = [&](Tick ahead) {
        const auto [known, isNew] = meetsIfAhead.try_emplace(ahead);
        if (isNew) {
            known->second = slotsMeet(a, b, ahead - gap, ahead + gap) &&
                            (ahead != 0 || !haveOtherDates(a, b, gap));
        }
        return known->second;
    };
    if (a.clock == b.clock) {
        if (meets(0)) found.push_back(span);
        return;
    }
    for (const Stretch& one : a.clock->meeting(span)) {
        for (const Stretch& other : b.clock->meeting(one.span)) {
            if (meets(one.offset - other.offset)) found.push_back(commonTo(one.span, other.span));
        }
    }
}

/// An occurrence that touches a skipped or a repeated hour need not lie in its slot. This adds the
/// times around each change of the clock at which a slot, with `gap` on both sides, does so.
void addClockChanges(const Pattern& pattern, Interval span, Tick gap,
                     std::vector<Interval>& found) {
    const Offsets& clock = *pattern.clock;
    const auto touches = [&](Interval walls, Tick period) {
        return hasSlotIn(pattern, period, widened(walls, gap + 1));
    };
    // Clocks are changed at night or at the weekend, which most series avoid in every year.
    const Tick period = std::gcd(pattern.period, oneWeek);
    if (std::none_of(clock.changesInAWeek().begin(), clock.changesInAWeek().end(),
                     [&](Interval walls) { return touches(walls, period); })) {
        return;
    }
    const Tick reach = longestSlotOf(pattern) + 2 * gap + clock.greatest() - clock.least() + 1;
    const auto stretches = clock.meeting(widened(span, reach));
    for (std::size_t next = 1; next < stretches.size(); ++next) {
        const Tick change = stretches[next].span.begin;
        if (touches(Offsets::changeBetween(stretches[next - 1], stretches[next]), pattern.period)) {
            found.push_back(widened({change, change}, reach));
        }
    }
}

/// An occurrence that meets `span` has a slot that meets these times, whatever the offset.
Interval wallsOf(Interval span, const Offsets& clock) {
    return {span.begin + clock.least(), span.end + clock.greatest()};
}

/// How far the clock of `a` can be ahead of that of `b`: at least, and at most.
std::pair<Tick, Tick> lead(const Offsets& a, const Offsets& b) {
    return {a.least() - b.greatest(), a.greatest() - b.least()};
}

}  // namespace

Interval knownFor(const Offsets& clock, Tick length) {
    return widened(clock.known(), -(length + 2 * Offsets::widestChange));
}

bool mayHaveTimeIn(const Pattern* pattern, const Intervals& spans) {
    if (pattern == nullptr) return !spans.empty();
    return std::any_of(spans.begin(), spans.end(), [&](Interval span) {
        return commonTo(span, pattern->known) != span ||
               hasSlotIn(*pattern, pattern->period, wallsOf(span, *pattern->clock));
    });
}

Intervals whereMayMeet(const Pattern* a, const Pattern* b, const Intervals& spans, Tick gap) {
    if (a == nullptr || b == nullptr || spans.empty()) return spans;
    const Interval whole{spans.front().begin, spans.back().end};
    const Interval known = commonTo(whole, commonTo(a->known, widened(b->known, -2 * gap)));
    if (known.empty()) return spans;
    // Most pairs are on other weekdays, or hours apart, so that no clock change can matter.
    const auto [least, greatest] = lead(*a->clock, *b->clock);
    const bool areNear = slotsMeet(*a, *b, least - gap, greatest + gap);
    if (!areNear && known == whole) return {};

    std::vector<Interval> found{{whole.begin, known.begin}, {known.end, whole.end}};
    if (areNear) {
        addSteadyMeetings(*a, *b, known, gap, found);
        addClockChanges(*a, known, 0, found);
        addClockChanges(*b, known, gap, found);
    }
    return Intervals(std::move(found)) & spans;
}

std::optional<Pattern> patternOfDates(const Pattern* instants, const Offsets* site) {
    if (instants == nullptr || site == nullptr) return {};
    const auto [least, greatest] = lead(*site, *instants->clock);
    Pattern dates{.period = instants->period};
    for (const Interval slot : instants->slots) {
        dates.slots.push_back({roundDown(slot.begin + least, oneDay),
                               roundDown(slot.end + greatest - 1, oneDay) + oneDay});
    }
    dates.known = widened(commonTo(instants->known, site->known()),
                          -(longestSlotOf(dates) + Offsets::widestChange));
    return dates;
}

Tick mostTimeIn(const Pattern& pattern, Interval span) {
    const Offsets& clock = *pattern.clock;
    const Interval walls = wallsOf(span, clock);
    const Tick extra = pattern.hasExactLengths ? 0 : clock.greatest() - clock.least();
    Tick total = 0;
    for (const Interval slot : pattern.slots) {
        total += repeatsIn(slot, pattern.period, walls) * (slot.end - slot.begin + extra);
    }
    // Within less than a month, each day of the month comes at most once.
    const int days = std::popcount(pattern.monthDays);
    const Tick longest = longestSlotOf(pattern);
    if (days >= 7 || walls.end - walls.begin + longest > 27 * oneDay) return total;
    return std::min(total, days * mostSlotsADay(pattern) * (longest + extra));
}

}  // namespace caviar::core
