#include "mapping/ical/repetition.h"

#include <fmt/core.h>

#include "mapping/ical/defined_zone.h"
#include "mapping/ical/error.h"
#include "mapping/ical/text.h"

namespace caviar::ical {
namespace {

/// The least and the greatest offset of a zone around an instant.
std::pair<Seconds, Seconds> offsetsNear(Instant instant, const Zone& zone) {
    const auto offset = [&](Instant at) { return zone.toWall(at) - asWall(at); };
    return std::minmax({offset(instant - Days(2)), offset(instant), offset(instant + Days(2))});
}

std::string_view takeLine(std::string_view& text) {
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    return line;
}

}  // namespace

Period Placement::place(WallTime instance, const Zone& zone) const {
    const WallTime start = instance + shift;
    const Instant begin = zone.toInstant(start);
    const Instant days = length.days == Days(0) ? begin : zone.toInstant(start + length.days);
    return {begin, std::clamp(days + length.exact, begin, std::max(begin, allTime.end))};
}

Repetition::Repetition(Recurrence recurrence, ZonePtr zone, WallTime from, Placement placement)
    : recurrence_(std::move(recurrence)),
      zone_(std::move(zone)),
      from_(from),
      placement_(placement) {}

Repetition Repetition::fromText(std::string_view text) {
    const std::vector<std::string_view> fields = split(takeLine(text), ' ');
    const auto first = fields.size() == 5 ? parseDateTime(fields[0]) : std::nullopt;
    const auto number = [&](std::size_t index) {
        const auto value = first ? toInteger(fields[index]) : std::nullopt;
        if (!value || *value != std::clamp<std::int64_t>(*value, -(1LL << 40), 1LL << 40)) {
            throw Invalid("A stored series is damaged.");
        }
        return *value;
    };
    const WallTime from{Seconds(number(1))};
    const Placement placement{Seconds(number(2)), {Days(number(3)), Seconds(number(4))}};
    Recurrence recurrence(parseRule(takeLine(text)), *first);
    return {std::move(recurrence), zoneFromText(text), from, placement};
}

std::string Repetition::text() const {
    return fmt::format("{} {} {} {} {}\n{}\n{}", toString(recurrence_.first()),
                       from_.time_since_epoch().count(), placement_.shift.count(),
                       placement_.length.days.count(), placement_.length.exact.count(),
                       recurrence_.rule().text, zone_->text());
}

void Repetition::forEach(Period range, const Visitor& visit) const {
    const Instant earliest =
        std::clamp(range.begin - placement_.length.exact, allTime.begin, allTime.end);
    const Instant latest = std::clamp(range.end, allTime.begin, allTime.end);
    const WallTime from =
        asWall(earliest) + offsetsNear(earliest, *zone_).first - placement_.length.days;
    const WallTime to = asWall(latest) + offsetsNear(latest, *zone_).second;
    Effort effort;
    recurrence_.forEach(
        std::max(from_, from - placement_.shift), to - placement_.shift, effort,
        [&](WallTime instance) {
            const Period period = placement_.place(instance, *zone_);
            if (!period.meets(range)) return true;
            return visit(placement_.shift == Seconds(0) ? period.begin : zone_->toInstant(instance),
                         period);
        });
}

std::optional<Period> Repetition::instanceAt(Instant start) const {
    const auto [least, greatest] = offsetsNear(start, *zone_);
    std::optional<Period> found;
    Effort effort;
    recurrence_.forEach(std::max(from_, asWall(start) + least),
                        asWall(start) + greatest + Seconds(1), effort, [&](WallTime instance) {
                            if (zone_->toInstant(instance) == start) {
                                found = placement_.place(instance, *zone_);
                            }
                            return !found;
                        });
    return found;
}

Instant Repetition::start() const {
    const Instant begin = placement_.place(from_, *zone_).begin;
    const auto [least, greatest] = offsetsNear(begin, *zone_);
    return begin - (greatest - least);  // A later wall time is an earlier instant just after a gap.
}

}  // namespace caviar::ical
