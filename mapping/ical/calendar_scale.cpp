#include "mapping/ical/calendar_scale.h"

#include <fmt/core.h>
#include <libical/ical.h>

#include <algorithm>
#include <array>
#include <iterator>

#include "mapping/ical/error.h"
#include "mapping/ical/text.h"
#include "mapping/ical/text_cache.h"

namespace caviar::ical {
namespace {

constexpr int firstScaledYear = 1900;
constexpr int lastScaledYear = 2099;

struct CalendarScale {
    std::string_view name;
    int months = 12;
    int firstLeapMonth = 0;  ///< The range of months that a leap month can follow.
    int lastLeapMonth = 0;
    /// libical takes a second over a monthly rule in these, and miscounts months and years.
    bool onlyEveryYear = false;
};

constexpr std::array<CalendarScale, 12> calendarScales{{
    {"CHINESE", 12, 1, 12, true},
    {"COPTIC", 13},
    {"DANGI", 12, 1, 12, true},
    {"ETHIOPIC", 13},
    {"GREGORIAN"},
    {"HEBREW", 12, 5, 5},
    {"INDIAN"},
    {"ISLAMIC"},
    {"ISLAMIC-CIVIL"},
    {"ISLAMIC-TBLA"},
    {"ISLAMIC-UMALQURA"},
    {"PERSIAN"},
}};

[[noreturn]] void refuseScale(const Rule& rule, std::string_view circumstance) {
    throw Invalid(fmt::format("In the RRULE, {} is not supported{}.",
                              inQuotes("RSCALE=" + rule.scale), circumstance));
}

/// A monthly rule that names a month has one day in each year.
bool isYearly(const Rule& rule) {
    return rule.frequency == Frequency::Yearly || !rule.byMonth.empty();
}

bool namesOneDayOfEachPeriod(const Rule& rule) {
    if (rule.frequency < Frequency::Monthly || rule.byMonth.size() > 1 ||
        rule.byMonthDay.size() > 1 || !rule.byDay.empty() || !rule.byYearDay.empty() ||
        !rule.byWeekNo.empty() || !rule.bySetPos.empty()) {
        return false;
    }
    if (!rule.byMonthDay.empty() && rule.byMonthDay.front() < -1) return false;
    if (rule.frequency == Frequency::Yearly) return rule.byMonthDay.size() <= rule.byMonth.size();
    return rule.byMonth.empty() || (rule.interval == 1 && !rule.leapMonth);
}

void requireSupportedScale(const Rule& rule, Day first) {
    const auto* scale =
        std::find_if(calendarScales.begin(), calendarScales.end(),
                     [&](const CalendarScale& each) { return each.name == rule.scale; });
    if (scale == calendarScales.end()) refuseScale(rule, "");
    if (!namesOneDayOfEachPeriod(rule) || rule.interval > 100) {
        refuseScale(rule, " unless the rule names one date of each month or year");
    }
    if (scale->onlyEveryYear && (!isYearly(rule) || rule.interval > 1)) {
        refuseScale(rule, " unless the rule repeats every year");
    }
    const int month = rule.byMonth.empty() ? 1 : rule.byMonth.front();
    if (month > scale->months ||
        (rule.leapMonth && (month < scale->firstLeapMonth || month > scale->lastLeapMonth))) {
        refuseScale(rule, " with a month that the calendar does not have");
    }
    const int year = static_cast<int>(std::chrono::year_month_day(first).year());
    if (year < firstScaledYear || year > lastScaledYear) {
        refuseScale(rule,
                    fmt::format(" outside the years {} to {}", firstScaledYear, lastScaledYear));
    }
}

/// Only the parts that choose days.
std::string ruleForLibical(const Rule& rule, std::string_view skip) {
    std::string text = fmt::format("RSCALE={};FREQ={};INTERVAL={};SKIP={}", rule.scale,
                                   isYearly(rule) ? "YEARLY" : "MONTHLY", rule.interval, skip);
    for (const int month : rule.byMonth) {
        text += fmt::format(";BYMONTH={}{}", month, rule.leapMonth ? "L" : "");
    }
    for (const int day : rule.byMonthDay) text += fmt::format(";BYMONTHDAY={}", day);
    return text;
}

std::vector<Day> daysFromLibical(const Rule& rule, Day first, std::string_view skip) {
    const icalrecurrencetype parsed =
        icalrecurrencetype_from_string(ruleForLibical(rule, skip).c_str());
    const std::unique_ptr<char, void (*)(void*)> scaleName(parsed.rscale, icalmemory_free_buffer);
    const std::string start = toString(DateTime{first, DateTime::Form::Date});
    const std::unique_ptr<icalrecur_iterator, void (*)(icalrecur_iterator*)> iterator(
        icalrecur_iterator_new(parsed, icaltime_from_string(start.c_str())),
        icalrecur_iterator_free);
    if (!iterator) refuseScale(rule, " with these dates");
    std::vector<Day> days;
    for (;;) {
        const icaltimetype next = icalrecur_iterator_next(iterator.get());
        if (next.year > lastScaledYear) return days;
        const Day day(std::chrono::year(next.year) / next.month / next.day);
        if (icaltime_is_null_time(next) != 0 || (!days.empty() && day <= days.back())) {
            refuseScale(rule, " with these dates");
        }
        days.push_back(day);
    }
}

/// libical cannot be stopped while it searches, and with SKIP=OMIT a search may pass centuries.
/// With the other two, every period has a day. The days that exist are those on which both agree.
std::vector<Day> listDaysInScale(const Rule& rule, Day first) {
    if (rule.skip != "OMIT") return daysFromLibical(rule, first, rule.skip);
    const std::vector<Day> backward = daysFromLibical(rule, first, "BACKWARD");
    const std::vector<Day> forward = daysFromLibical(rule, first, "FORWARD");
    std::vector<Day> days;
    std::set_intersection(backward.begin(), backward.end(), forward.begin(), forward.end(),
                          std::back_inserter(days));
    return days;
}

}  // namespace

std::shared_ptr<const std::vector<Day>> daysInScale(const Rule& rule, Day first) {
    static TextCache<std::vector<Day>> cache(2'000, 1 << 20);
    requireSupportedScale(rule, first);
    const std::string key =
        fmt::format("{} {}", first.time_since_epoch().count(), ruleForLibical(rule, rule.skip));
    return cache.get(key, [&] {
        return std::make_shared<const std::vector<Day>>(listDaysInScale(rule, first));
    });
}

}  // namespace caviar::ical
