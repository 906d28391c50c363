#include "mapping/ical/date_time.h"

#include <fmt/core.h>
#include <libical/ical.h>

#include <algorithm>

#include "mapping/ical/text.h"

namespace caviar::ical {
namespace {

using std::chrono::hours;
using std::chrono::minutes;

bool isDigit(char c) {
    return c >= '0' && c <= '9';
}

bool allDigits(std::string_view text) {
    return std::all_of(text.begin(), text.end(), isDigit);
}

unsigned numberAt(std::string_view digits, std::size_t at, std::size_t count) {
    unsigned number = 0;
    for (const char digit : digits.substr(at, count)) {
        number = number * 10 + static_cast<unsigned>(digit - '0');
    }
    return number;
}

/// HHMM or HHMMSS.
std::optional<Seconds> parseClock(std::string_view text) {
    if ((text.size() != 4 && text.size() != 6) || !allDigits(text)) return {};
    const unsigned hour = numberAt(text, 0, 2);
    const unsigned minute = numberAt(text, 2, 2);
    const unsigned second = numberAt(text, 4, 2);
    if (hour > 23 || minute > 59 || second > 60) return {};
    return hours(hour) + minutes(minute) + Seconds(second);
}

/// libical overflows on long numbers, and takes "P" or "PT5" for no time at all.
bool isPlausibleDuration(std::string_view text) {
    std::size_t run = 0;
    bool number = false;
    for (const char c : text) {
        run = isDigit(c) ? run + 1 : 0;
        number = number || run > 0;
        if (run > 9) return false;
    }
    return number && std::string_view("WDHMS").find(text.back()) != std::string_view::npos;
}

}  // namespace

std::optional<DateTime> parseDateTime(std::string_view text) {
    text = trim(text);
    if (text.size() < 8 || !allDigits(text.substr(0, 8))) return {};
    const std::chrono::year_month_day date{
        std::chrono::year(static_cast<int>(numberAt(text, 0, 4))),
        std::chrono::month(numberAt(text, 4, 2)), std::chrono::day(numberAt(text, 6, 2))};
    if (!date.ok() || date.year() < std::chrono::year(1)) return {};
    if (text.size() == 8) return DateTime{Day(date), DateTime::Form::Date};

    const bool utc = text.size() == 16 && (text.back() == 'Z' || text.back() == 'z');
    if ((text.size() != 15 && !utc) || (text[8] != 'T' && text[8] != 't')) return {};
    const std::optional<Seconds> clock = parseClock(text.substr(9, 6));
    if (!clock) return {};
    return DateTime{Day(date) + *clock, utc ? DateTime::Form::Utc : DateTime::Form::Local};
}

std::optional<Duration> parseDuration(std::string_view text) {
    const std::string value = upper(trim(text));
    if (!isPlausibleDuration(value)) return {};
    const icaldurationtype read = icaldurationtype_from_string(value.c_str());
    if (icaldurationtype_is_bad_duration(read) != 0) return {};
    const int sign = read.is_neg != 0 ? -1 : 1;
    const Duration duration{
        sign * (Days(read.days) + 7 * Days(read.weeks)),
        sign * (hours(read.hours) + minutes(read.minutes) + Seconds(read.seconds))};
    if (std::chrono::abs(duration.roughly()) > allTime.end - allTime.begin) return {};
    return duration;
}

std::optional<Seconds> parseUtcOffset(std::string_view text) {
    text = trim(text);
    if (!text.starts_with('+') && !text.starts_with('-')) return {};
    const std::optional<Seconds> clock = parseClock(text.substr(1));
    if (!clock) return {};
    return text.front() == '-' ? -*clock : *clock;
}

std::string toString(DateTime value) {
    const WallTime wall =
        std::clamp<WallTime>(value.wall, Day(std::chrono::year(1) / 1 / 1), endOfTime - Seconds(1));
    const std::chrono::year_month_day date(dayOf(wall));
    const int digits = static_cast<int>(date.year()) * 10'000 +
                       static_cast<int>(static_cast<unsigned>(date.month()) * 100 +
                                        static_cast<unsigned>(date.day()));
    if (value.isDate()) return fmt::format("{:08}", digits);
    const auto clock = (wall - dayOf(wall)).count();
    return fmt::format("{:08}T{:06}{}", digits,
                       clock / 3600 * 10'000 + clock / 60 % 60 * 100 + clock % 60,
                       value.form == DateTime::Form::Utc ? "Z" : "");
}

std::string toString(Instant instant) {
    return toString(DateTime{asWall(instant), DateTime::Form::Utc});
}

}  // namespace caviar::ical
