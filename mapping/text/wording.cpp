#include "mapping/text/wording.h"

#include <fmt/chrono.h>

#include "mapping/ical/encoding.h"
#include "mapping/model/occasions.h"

namespace caviar::mapping {
namespace {

std::string dateInForm(core::Tick date, const Words& say, const std::string& form) {
    const std::tm day = fmt::gmtime(date);
    return say("date." + form, say.nth("weekdays." + form, weekdayOf(date)),
               std::to_string(day.tm_mday),
               say.nth("months." + form, static_cast<std::size_t>(day.tm_mon)),
               std::to_string(day.tm_year + 1'900));
}

}  // namespace

std::string clockWords(core::Tick wall) {
    const core::Tick minutes = (wall - midnightOf(wall)) / 60;
    return fmt::format("{:02}:{:02}", minutes / 60, minutes % 60);
}

std::string isoDate(core::Tick wall) {
    return fmt::format("{:%Y-%m-%d}", fmt::gmtime(wall));
}

std::optional<core::Tick> readDate(std::string text) {
    if (text.size() == 10 && text[4] == '-' && text[7] == '-') std::erase(text, '-');
    const std::optional<ical::DateTime> date = ical::parseDateTime(text);
    return date && date->isDate() ? std::optional(tickOf(ical::dayOf(date->wall))) : std::nullopt;
}

std::string dateWords(core::Tick date, const Words& say) {
    return dateInForm(date, say, "short");
}

std::string longDateWords(core::Tick date, const Words& say) {
    return dateInForm(date, say, "long");
}

std::string datesWords(core::Interval dates, const Words& say) {
    if (dates.end - dates.begin <= core::oneDay) return dateWords(dates.begin, say);
    return say("time.range", dateWords(dates.begin, say), dateWords(dates.end - core::oneDay, say));
}

std::string spanWords(core::Interval span, const ical::Zone& zone, const Words& say) {
    const core::Tick begin = wallOf(span.begin, zone);
    const core::Tick end = wallOf(span.end, zone);
    if (begin < end && begin == midnightOf(begin) && end == midnightOf(end)) {
        return datesWords({begin, end}, say) + ", " + say("time.all_day");
    }
    const std::string start = dateWords(begin, say) + ", " + clockWords(begin);
    if (end == midnightOf(begin) + core::oneDay) return start + "-24:00";
    if (midnightOf(begin) == midnightOf(end)) return start + '-' + clockWords(end);
    return say("time.range", start, dateWords(end, say) + ", " + clockWords(end));
}

std::string instantWords(core::Tick instant, core::Tick near, const ical::Zone& zone,
                         const Words& say) {
    const core::Tick wall = wallOf(instant, zone);
    if (midnightOf(wall) == midnightOf(wallOf(near, zone))) return say("time.at", clockWords(wall));
    return say("time.on_at", dateWords(wall, say), clockWords(wall));
}

std::string timestamp(core::Tick instant, const ical::Zone& zone) {
    return fmt::format("{:%Y-%m-%d %H:%M:%S}", fmt::gmtime(wallOf(instant, zone)));
}

std::string timesWords(const core::Times& times, const ical::Zone* zone, const Words& say) {
    core::Intervals early = times.listed();
    for (const core::Series& series : times.endless()) {
        early = early |
                series.over({{series.rule->start(), series.rule->start() + 800 * core::oneDay}});
    }
    if (early.empty()) return times.empty() ? "" : say("time.endless");
    const std::string first =
        zone != nullptr ? spanWords(early.front(), *zone, say) : datesWords(early.front(), say);
    if (!times.endless().empty()) return say("time.without_end", first);
    return early.size() == 1 ? first
                             : say("time.and_more", first, std::to_string(early.size() - 1));
}

std::string whenWords(const ical::Object& event, const SiteZone& zone, const Words& say) {
    core::Times times;
    for (const Occasion& each : occasionsOf(event.timeline())) times = times | each.times(zone);
    return times.empty() ? say("time.cancelled") : timesWords(times, zone.zone().get(), say);
}

std::string listWords(const std::vector<std::string>& items, const Words& say) {
    if (items.size() < 2) return joined(items, "");
    return say("list.and", joined({items.begin(), items.end() - 1}, ", "), items.back());
}

std::string joined(const std::vector<std::string>& items, std::string_view separator) {
    std::string text;
    for (const std::string& each : items) {
        if (!each.empty()) text.append(text.empty() ? "" : separator).append(each);
    }
    return text;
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

std::string lengthWords(core::Tick seconds, const Words& say) {
    return seconds > 0 && seconds % 3'600 == 0 ? say.count("count.hours", seconds / 3'600)
                                               : say.count("count.minutes", seconds / 60);
}

}  // namespace caviar::mapping
