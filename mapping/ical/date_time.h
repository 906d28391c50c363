#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace caviar::ical {

using Seconds = std::chrono::seconds;
using Days = std::chrono::days;
using Instant = std::chrono::sys_seconds;
using WallTime = std::chrono::local_seconds;  ///< What a clock shows, in no particular zone.
using Day = std::chrono::local_days;

/// Half-open. It may have no length.
struct Period {
    Instant begin;
    Instant end;

    /// RFC 4791, 9.9: a period of no length meets a range that it lies in.
    bool meets(Period range) const {
        return begin < range.end && (end > range.begin || begin == range.begin);
    }
    auto operator<=>(const Period&) const = default;
};

/// The first time that iCalendar cannot write.
constexpr WallTime endOfTime = Day(std::chrono::year(10'000) / 1 / 1);
constexpr Period allTime{Instant(Days(-800'000)), Instant(endOfTime.time_since_epoch() + Days(2))};

constexpr Instant asUtc(WallTime wall) {
    return Instant(wall.time_since_epoch());
}
constexpr WallTime asWall(Instant instant) {
    return WallTime(instant.time_since_epoch());
}
constexpr Day dayOf(WallTime wall) {
    return std::chrono::floor<Days>(wall);
}

/// A DATE or DATE-TIME value (RFC 5545, 3.3.4 and 3.3.5), before any zone is applied.
struct DateTime {
    enum class Form : std::uint8_t { Date, Local, Utc };

    WallTime wall;
    Form form = Form::Local;

    bool isDate() const { return form == Form::Date; }
};

/// Days follow the wall clock over a change of offset; the rest is exact (RFC 5545, 3.3.6).
struct Duration {
    Days days{};
    Seconds exact{};

    Seconds roughly() const { return days + exact; }
};

/// Each is empty if the text is not such a value, or names a day or an hour that does not exist.
std::optional<DateTime> parseDateTime(std::string_view text);
std::optional<Duration> parseDuration(std::string_view text);
std::optional<Seconds> parseUtcOffset(std::string_view text);

std::string toString(DateTime value);
/// Such as 20300603T090000Z.
std::string toString(Instant instant);

}  // namespace caviar::ical
