#include "mapping/wording.h"

#include <fmt/chrono.h>

#include "mapping/ical/encoding.h"
#include "mapping/occasions.h"

namespace caviar::mapping {
namespace {

core::Tick wallOf(core::Tick instant, const ical::Zone& zone) {
    return zone.toWall(instantOf(instant)).time_since_epoch().count();
}

core::Tick midnightOf(core::Tick wall) {
    return tickOf(ical::dayOf(ical::WallTime(ical::Seconds(wall))));
}

std::string clockWords(core::Tick wall) {
    return fmt::format("{:%H:%M}", fmt::gmtime(wall));
}

}  // namespace

std::string dateWords(core::Tick date) {
    const std::tm day = fmt::gmtime(date);
    return fmt::format("{0:%a} {1} {0:%b %Y}", day, day.tm_mday);
}

std::string datesWords(core::Interval dates) {
    if (dates.end - dates.begin <= core::oneDay) return dateWords(dates.begin);
    return dateWords(dates.begin) + " to " + dateWords(dates.end - core::oneDay);
}

std::string spanWords(core::Interval span, const ical::Zone& zone) {
    const core::Tick begin = wallOf(span.begin, zone);
    const core::Tick end = wallOf(span.end, zone);
    if (begin < end && begin == midnightOf(begin) && end == midnightOf(end)) {
        return datesWords({begin, end}) + ", all day";
    }
    if (end == midnightOf(begin) + core::oneDay) {
        return fmt::format("{}, {}-24:00", dateWords(begin), clockWords(begin));
    }
    if (midnightOf(begin) == midnightOf(end)) {
        return fmt::format("{}, {}-{}", dateWords(begin), clockWords(begin), clockWords(end));
    }
    return fmt::format("{}, {} to {}, {}", dateWords(begin), clockWords(begin), dateWords(end),
                       clockWords(end));
}

std::string instantWords(core::Tick instant, core::Tick near, const ical::Zone& zone) {
    const core::Tick wall = wallOf(instant, zone);
    const bool sameDay = midnightOf(wall) == midnightOf(wallOf(near, zone));
    return fmt::format("{}at {}", sameDay ? "" : "on " + dateWords(wall) + ' ', clockWords(wall));
}

std::string timestamp(core::Tick instant, const ical::Zone& zone) {
    return fmt::format("{:%Y-%m-%d %H:%M:%S}", fmt::gmtime(wallOf(instant, zone)));
}

std::string timesWords(const core::Times& times, const ical::Zone* zone) {
    core::Intervals early = times.listed();
    for (const core::Series& series : times.endless()) {
        early = early |
                series.over({{series.rule->start(), series.rule->start() + 800 * core::oneDay}});
    }
    if (early.empty()) return times.empty() ? "" : "a series without an end";
    const std::string first =
        zone != nullptr ? spanWords(early.front(), *zone) : datesWords(early.front());
    if (!times.endless().empty()) return first + " and on without an end";
    return early.size() == 1 ? first : fmt::format("{} and {} more", first, early.size() - 1);
}

std::string whenWords(const ical::Object& event, const SiteZone& zone) {
    core::Times times;
    for (const Occasion& each : occasionsOf(event.timeline())) times = times | each.times(zone);
    return times.empty() ? "cancelled" : timesWords(times, zone.zone().get());
}

std::string listWords(const std::vector<std::string>& items) {
    std::string words;
    for (std::size_t place = 0; place < items.size(); ++place) {
        if (place > 0) words += place + 1 == items.size() ? " and " : ", ";
        words += items[place];
    }
    return words;
}

std::string counted(std::int64_t count, std::string_view noun) {
    return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string printable(std::string_view text) {
    std::string line = ical::decodeLine(text);
    for (std::size_t at = 0; at < line.size(); ++at) {
        const bool c1Control =
            line[at] == '\xC2' && static_cast<unsigned char>(line[at + 1]) < 0xA0;
        if (line[at] == '\t' || c1Control) line.replace(at, c1Control ? 2 : 1, " ");
    }
    return line;
}

}  // namespace caviar::mapping
