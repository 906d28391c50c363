#pragma once

#include <vector>

#include "mapping/ical/date_time.h"

namespace caviar::ical {

enum class Frequency : std::uint8_t { Secondly, Minutely, Hourly, Daily, Weekly, Monthly, Yearly };

/// One value of BYDAY: -1SU is the last Sunday.
struct NthWeekday {
    int nth = 0;  ///< 0 for every one.
    std::chrono::weekday day{};

    bool operator==(const NthWeekday&) const = default;
};

/// An RRULE value (RFC 5545, 3.3.10). The lists of numbers are sorted and have no repeats.
struct Rule {
    Frequency frequency = Frequency::Daily;
    std::int64_t interval = 1;
    std::optional<std::int64_t> count;
    std::optional<DateTime> until;
    std::chrono::weekday weekStart = std::chrono::Monday;
    std::vector<int> bySecond, byMinute, byHour;
    std::vector<NthWeekday> byDay;
    std::vector<int> byMonthDay, byYearDay, byWeekNo, byMonth, bySetPos;
    /// RSCALE (RFC 7529). Empty if the rule means the same without it.
    std::string scale;
    std::string skip = "OMIT";  ///< Or BACKWARD or FORWARD: where a date that does not exist goes.
    bool leapMonth = false;     ///< BYMONTH ends in L.
    std::string text;           ///< As written, in upper case.

    bool isEndless() const { return !count && !until; }
};

/// Throws Invalid, naming the part that is wrong.
Rule parseRule(std::string_view text);

}  // namespace caviar::ical
