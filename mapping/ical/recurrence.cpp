#include "mapping/ical/recurrence.h"

#include <algorithm>

#include "mapping/ical/calendar_scale.h"
#include "mapping/ical/error.h"
#include "mapping/ical/text.h"

namespace caviar::ical {
namespace {

using std::chrono::weekday;
using std::chrono::year;
using std::chrono::year_month_day;

std::int64_t floorDivide(std::int64_t a, std::int64_t b) {
    return a / b - (a % b < 0 ? 1 : 0);
}

bool allows(const std::vector<int>& list, std::int64_t value) {
    return list.empty() || std::binary_search(list.begin(), list.end(), value);
}

/// Whether the list has the position, counted from the front or, negative, from the back.
bool allowsPosition(const std::vector<int>& list, std::int64_t position, std::int64_t length) {
    return allows(list, position) || allows(list, position - length - 1);
}

int monthOf(year_month_day date) {
    return static_cast<int>(static_cast<unsigned>(date.month()));
}
int dayOfMonth(year_month_day date) {
    return static_cast<int>(static_cast<unsigned>(date.day()));
}
int daysInMonth(year_month_day date) {
    return dayOfMonth(date.year() / date.month() / std::chrono::last);
}
int daysInYear(year number) {
    return number.is_leap() ? 366 : 365;
}
std::int64_t dayOfYear(Day day, year number) {
    return (day - Day(number / 1 / 1)).count() + 1;
}

/// Week 1 is the first with at least four days in the year.
Day startOfWeekOne(year number, weekday weekStart) {
    const Day fourth(number / 1 / 4);
    return fourth - (weekday(fourth) - weekStart);
}

Seconds lengthOf(Frequency frequency) {
    switch (frequency) {
        case Frequency::Secondly: return Seconds(1);
        case Frequency::Minutely: return std::chrono::minutes(1);
        case Frequency::Hourly: return std::chrono::hours(1);
        case Frequency::Daily: return Days(1);
        default: return Days(7);
    }
}

/// Bits `first` to `last`, of those that can stand for a day of a month.
std::uint32_t monthDaysFrom(int first, int last) {
    std::uint32_t bits = 0;
    for (int day = std::max(first, 1); day <= std::min(last, 31); ++day) {
        bits |= 1U << static_cast<unsigned>(day);
    }
    return bits;
}

/// The days that may be in the nth run of `size` days of a month, which has 28 to 31. A negative
/// `nth` counts from the end, and 0 is every run.
std::uint32_t monthDaysOfRun(int nth, int size) {
    if (nth == 0) return ~0U;
    return nth > 0 ? monthDaysFrom((nth - 1) * size + 1, nth * size)
                   : monthDaysFrom(29 + nth * size, 31 + (nth + 1) * size);
}

/// The days that BYSETPOS may pick from some weekdays of one month, which is how Outlook writes
/// "the second Tuesday". Each run of seven days has the same number of times.
std::uint32_t monthDaysOfPositions(const Rule& rule, int timesAWeek) {
    const bool isOfOneMonth = rule.frequency == Frequency::Monthly ||
                              (rule.frequency == Frequency::Yearly && rule.byMonth.size() == 1);
    if (rule.bySetPos.empty() || !isOfOneMonth || !rule.scale.empty() || !rule.byMonthDay.empty() ||
        !rule.byYearDay.empty() || !rule.byWeekNo.empty() ||
        std::any_of(rule.byDay.begin(), rule.byDay.end(),
                    [](NthWeekday each) { return each.nth != 0; })) {
        return ~0U;
    }
    std::uint32_t bits = 0;
    for (const int position : rule.bySetPos) {
        const int run = (std::abs(position) + timesAWeek - 1) / timesAWeek;
        bits |= monthDaysOfRun(position > 0 ? run : -run, 7);
    }
    return bits;
}

bool hasBit(std::uint32_t bits, unsigned number) {
    return (bits >> number & 1U) != 0;
}

}  // namespace

void Effort::spend(std::int64_t steps, const Rule& rule) {
    left_ -= steps;
    if (left_ < 0) {
        throw Invalid("The RRULE " + inQuotes(rule.text) + " matches too rarely, or never.");
    }
}

Recurrence::Recurrence(Rule rule, DateTime first) : rule_(std::move(rule)), first_(first) {
    if (first.isDate() && rule_.frequency < Frequency::Daily) {
        throw Invalid("The RRULE " + inQuotes(rule_.text) +
                      " repeats within a day, but DTSTART is a whole day.");
    }
    if (rule_.scale.empty()) takeDefaultsFromFirst();
    listOffsets();
    if (rule_.scale.empty()) listPossibleDays();
}

/// Takes what the rule does not specify from DTSTART.
void Recurrence::takeDefaultsFromFirst() {
    const Day day = dayOf(first_.wall);
    if (!rule_.byDay.empty() || !rule_.byMonthDay.empty() || !rule_.byYearDay.empty()) return;
    if (rule_.frequency == Frequency::Weekly || !rule_.byWeekNo.empty()) {
        rule_.byDay = {{0, weekday(day)}};
    } else if (rule_.frequency >= Frequency::Monthly) {
        rule_.byMonthDay = {dayOfMonth(year_month_day(day))};
        if (rule_.frequency == Frequency::Yearly && rule_.byMonth.empty()) {
            rule_.byMonth = {monthOf(year_month_day(day))};
        }
    }
}

/// Units finer than the frequency multiply the times; the others only filter (see matchesClock).
void Recurrence::listOffsets() {
    const auto clock = static_cast<int>((first_.wall - dayOf(first_.wall)).count());
    const auto values = [&](Frequency unit, const std::vector<int>& listed, int own) {
        if (rule_.frequency <= unit || first_.isDate()) return std::vector{0};
        return listed.empty() ? std::vector{own} : listed;
    };
    const std::vector<int> minutes = values(Frequency::Minutely, rule_.byMinute, clock / 60 % 60);
    const std::vector<int> seconds = values(Frequency::Secondly, rule_.bySecond, clock % 60);
    for (const int hour : values(Frequency::Hourly, rule_.byHour, clock / 3600)) {
        for (const int minute : minutes) {
            for (const int second : seconds) {
                if (second < 60) offsets_.emplace_back(hour * 3600 + minute * 60 + second);
            }
        }
    }
}

void Recurrence::listPossibleDays() {
    const bool countsInMonth = rule_.frequency == Frequency::Monthly ||
                               (rule_.frequency == Frequency::Yearly && !rule_.byMonth.empty());
    if (!rule_.byDay.empty()) weekdays_ = monthDays_ = 0;
    for (const NthWeekday each : rule_.byDay) {
        weekdays_ |= 1U << each.day.c_encoding();
        monthDays_ |= monthDaysOfRun(countsInMonth ? each.nth : 0, 7);
    }
    std::uint32_t listed = rule_.byMonthDay.empty() ? ~0U : 0;
    for (const int day : rule_.byMonthDay) listed |= monthDaysOfRun(day, 1);
    monthDays_ &= listed;
}

bool Recurrence::mayFallOn(Day day) const {
    return hasBit(weekdays_, weekday(day).c_encoding());
}

std::optional<Cycle> Recurrence::cycle() const {
    constexpr std::size_t mostTimesADay = 24;
    if (rule_.frequency < Frequency::Daily || offsets_.size() > mostTimesADay) return {};
    // Of other rules, only the weekdays repeat: they are taken as if they were weekly.
    const bool isRegular = rule_.frequency <= Frequency::Weekly && rule_.scale.empty();
    const bool isDaily = isRegular && rule_.frequency == Frequency::Daily;
    const std::int64_t interval = isRegular ? rule_.interval : 1;
    const int days = isDaily && rule_.byDay.empty() ? 1 : 7;
    const Day origin = isRegular ? dayOf(startOf(periodOf(first_.wall))) : Day();

    Cycle cycle{Days(days * interval), {}};
    for (int step = 0; step < days; ++step) {
        const Day day = origin + Days(isDaily ? step * interval : step);
        const Seconds since = day.time_since_epoch();
        const Seconds midnight = (since % cycle.length + cycle.length) % cycle.length;
        if (!mayFallOn(day)) continue;
        for (const Seconds offset : offsets_) cycle.times.push_back(midnight + offset);
    }
    if (cycle.times.empty()) return {};
    std::sort(cycle.times.begin(), cycle.times.end());
    cycle.isExact = isRegular && rule_.byMonth.empty() && rule_.byMonthDay.empty() &&
                    rule_.byYearDay.empty() && rule_.byWeekNo.empty() && rule_.bySetPos.empty();
    cycle.monthDays =
        monthDays_ & monthDaysOfPositions(rule_, static_cast<int>(cycle.times.size()));
    if (rule_.scale.empty() && !rule_.byMonth.empty()) {
        cycle.months = 0;
        for (const int month : rule_.byMonth) cycle.months |= 1U << static_cast<unsigned>(month);
    }
    return cycle;
}

std::size_t Recurrence::timesADay() const {
    const Seconds slot = std::min<Seconds>(lengthOf(rule_.frequency), Days(1));
    return offsets_.size() * static_cast<std::size_t>(Days(1) / slot);
}

std::int64_t Recurrence::periodOf(WallTime time) const {
    if (rule_.frequency < Frequency::Monthly) {
        return floorDivide((time - startOf(0)).count(), lengthOf(rule_.frequency).count());
    }
    const year_month_day date(dayOf(time));
    const std::int64_t years = static_cast<int>(date.year()) - 1970;
    return rule_.frequency == Frequency::Yearly ? years : years * 12 + monthOf(date) - 1;
}

WallTime Recurrence::startOf(std::int64_t period) const {
    if (rule_.frequency < Frequency::Monthly) {
        const Days origin = rule_.frequency == Frequency::Weekly
                                ? rule_.weekStart - std::chrono::Thursday
                                : Days(0);
        return WallTime(origin + period * lengthOf(rule_.frequency));
    }
    const std::int64_t months = rule_.frequency == Frequency::Yearly ? period * 12 : period;
    const std::int64_t years = floorDivide(months, 12);
    if (1970 + years > 9999) return endOfTime;
    return Day(year(static_cast<int>(1970 + years)) / static_cast<int>(months - years * 12 + 1) /
               1);
}

/// The first period that INTERVAL selects and that does not end before `time`.
std::int64_t Recurrence::firstPeriodFrom(WallTime time) const {
    const std::int64_t origin = periodOf(first_.wall);
    const std::int64_t ahead = periodOf(time) - origin;
    return origin + (ahead + rule_.interval - 1) / rule_.interval * rule_.interval;
}

void Recurrence::forEach(WallTime from, WallTime to, Effort& effort, const Visitor& visit) const {
    from = std::max(from, first_.wall);
    to = std::min(to, endOfTime);
    if (from >= to || offsets_.empty()) return;
    const Visitor bounded = [&](WallTime time) { return time < to && visit(time); };
    if (!rule_.scale.empty()) return forEachInScale(from, to, bounded);
    std::vector<WallTime> slots;
    for (std::int64_t period = firstPeriodFrom(from); startOf(period) < to;) {
        const Day day = dayOf(startOf(period));
        if (rule_.frequency < Frequency::Daily && !matchesDay(day)) {
            effort.spend(2, rule_);
            period = firstPeriodFrom(day + Days(1));
            continue;
        }
        findSlots(period, effort, slots);
        if (!visitPeriod(slots, from, bounded)) return;
        period += rule_.interval;
    }
}

void Recurrence::forEachInScale(WallTime from, WallTime to, const Visitor& visit) const {
    const auto days = daysInScale(rule_, dayOf(first_.wall));
    const std::vector<WallTime> slots(std::lower_bound(days->begin(), days->end(), dayOf(from)),
                                      std::upper_bound(days->begin(), days->end(), dayOf(to)));
    visitPeriod(slots, from, visit);
}

bool Recurrence::everMatches(Effort& effort) const {
    bool found = false;
    forEach(first_.wall, endOfTime, effort, [&](WallTime /*time*/) {
        found = true;
        return false;
    });
    return found;
}

void Recurrence::findSlots(std::int64_t period, Effort& effort,
                           std::vector<WallTime>& slots) const {
    slots.clear();
    const WallTime start = startOf(period);
    effort.spend(1 + std::ssize(rule_.bySetPos) / 8, rule_);
    if (rule_.frequency < Frequency::Daily) {
        if (matchesClock(start)) slots.push_back(start);
        return;
    }
    const Day end = dayOf(startOf(period + 1));
    for (Day from = dayOf(start); from < end;) {
        const year_month_day date(from);
        const Day to = std::min(end, from + Days(daysInMonth(date) - dayOfMonth(date) + 1));
        if (allows(rule_.byMonth, monthOf(date))) {
            effort.spend((to - from).count() * (1 + std::ssize(rule_.byDay) / 8), rule_);
            auto number = static_cast<unsigned>(date.day());
            for (Day day = from; day < to; day += Days(1), ++number) {
                if (hasBit(monthDays_, number) && mayFallOn(day) && matchesDay(day)) {
                    slots.emplace_back(day);
                }
            }
        }
        from = to;
    }
}

/// The period's set is every offset in every slot. BYSETPOS picks from it by position.
bool Recurrence::visitPeriod(const std::vector<WallTime>& slots, WallTime from,
                             const Visitor& visit) const {
    if (rule_.bySetPos.empty()) {
        for (const WallTime slot : slots) {
            for (auto offset = std::lower_bound(offsets_.begin(), offsets_.end(), from - slot);
                 offset != offsets_.end(); ++offset) {
                if (!visit(slot + *offset)) return false;
            }
        }
        return true;
    }
    const std::size_t size = slots.size() * offsets_.size();
    std::vector<WallTime> picked;
    for (const int position : rule_.bySetPos) {
        const auto distance = static_cast<std::size_t>(std::abs(position));
        if (distance > size) continue;
        const std::size_t index = position > 0 ? distance - 1 : size - distance;
        picked.push_back(slots[index / offsets_.size()] + offsets_[index % offsets_.size()]);
    }
    std::sort(picked.begin(), picked.end());
    picked.erase(std::unique(picked.begin(), picked.end()), picked.end());
    return std::all_of(std::lower_bound(picked.begin(), picked.end(), from), picked.end(),
                       std::cref(visit));
}

bool Recurrence::matchesDay(Day day) const {
    const year_month_day date(day);
    return matchesWeekday(day, date) && allows(rule_.byMonth, monthOf(date)) &&
           (rule_.byMonthDay.empty() ||
            allowsPosition(rule_.byMonthDay, dayOfMonth(date), daysInMonth(date))) &&
           (rule_.byYearDay.empty() || allowsPosition(rule_.byYearDay, dayOfYear(day, date.year()),
                                                      daysInYear(date.year()))) &&
           (rule_.byWeekNo.empty() || matchesWeekNo(day));
}

bool Recurrence::matchesWeekday(Day day, year_month_day date) const {
    const weekday own(day);
    return rule_.byDay.empty() ||
           std::any_of(rule_.byDay.begin(), rule_.byDay.end(), [&](NthWeekday wanted) {
               if (wanted.day != own) return false;
               if (wanted.nth == 0 || rule_.frequency < Frequency::Monthly) return true;
               const bool inMonth = rule_.frequency == Frequency::Monthly || !rule_.byMonth.empty();
               const std::int64_t position =
                   inMonth ? dayOfMonth(date) : dayOfYear(day, date.year());
               const int length = inMonth ? daysInMonth(date) : daysInYear(date.year());
               return wanted.nth == (position + 6) / 7 ||
                      wanted.nth == -((length - position) / 7 + 1);
           });
}

bool Recurrence::matchesWeekNo(Day day) const {
    const Day weekBegins = day - (weekday(day) - rule_.weekStart);
    const year weekYear = year_month_day(weekBegins + Days(3)).year();
    const Day weekOne = startOfWeekOne(weekYear, rule_.weekStart);
    const Day nextWeekOne = startOfWeekOne(weekYear + std::chrono::years(1), rule_.weekStart);
    return allowsPosition(rule_.byWeekNo, (weekBegins - weekOne).count() / 7 + 1,
                          (nextWeekOne - weekOne).count() / 7);
}

bool Recurrence::matchesClock(WallTime time) const {
    const std::int64_t clock = (time - dayOf(time)).count();
    return allows(rule_.byHour, clock / 3600) &&
           (rule_.frequency > Frequency::Minutely || allows(rule_.byMinute, clock / 60 % 60)) &&
           (rule_.frequency > Frequency::Secondly || allows(rule_.bySecond, clock % 60));
}

}  // namespace caviar::ical
