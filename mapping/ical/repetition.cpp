#include "mapping/ical/repetition.h"

#include <fmt/core.h>

#include <algorithm>

#include "mapping/ical/defined_zone.h"
#include "mapping/ical/error.h"
#include "mapping/ical/text.h"
#include "mapping/ical/zone_offsets.h"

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

/// `clock` is a Zone or an InstantFinder.
template <class Clock>
Period placeOn(Clock& clock, const Placement& placement, WallTime instance) {
    const Duration& length = placement.length;
    const WallTime start = instance + placement.shift;
    const Instant begin = clock.toInstant(start);
    const Instant days = length.days == Days(0) ? begin : clock.toInstant(start + length.days);
    return {begin, std::clamp(days + length.exact, begin, std::max(begin, allTime.end))};
}

}  // namespace

Period Placement::place(WallTime instance, const Zone& zone) const {
    return placeOn(zone, *this, instance);
}

Repetition::Repetition(Recurrence recurrence, ZonePtr zone, WallTime from, Placement placement)
    : recurrence_(std::move(recurrence)),
      cycle_(recurrence_.cycle()),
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

/// Visits the instances in [from, to), in order. Those of a daily or weekly rule are counted off.
template <class Visit>
void Repetition::forEachInstance(WallTime from, WallTime to, const Visit& visit) const {
    from = std::max({from, from_, recurrence_.first().wall});
    to = std::min(to, endOfTime);
    if (!cycle_ || !cycle_->isExact) {
        Effort effort;
        return recurrence_.forEach(from, to, effort, std::cref(visit));
    }
    const Seconds length = cycle_->length;
    const Seconds passed = (from.time_since_epoch() % length + length) % length;
    for (WallTime origin = from - passed; origin < to; origin += length) {
        for (const Seconds time : cycle_->times) {
            const WallTime instance = origin + time;
            if (instance >= from && (instance >= to || !visit(instance))) return;
        }
    }
}

void Repetition::forEach(Period range, const Visitor& visit) const {
    const Instant earliest =
        std::clamp(range.begin - placement_.length.exact, allTime.begin, allTime.end);
    const Instant latest = std::clamp(range.end, allTime.begin, allTime.end);
    const WallTime from =
        asWall(earliest) + offsetsNear(earliest, *zone_).first - placement_.length.days;
    const WallTime to = asWall(latest) + offsetsNear(latest, *zone_).second;
    InstantFinder finder(*zone_);
    forEachInstance(from - placement_.shift, to - placement_.shift, [&](WallTime instance) {
        const Period period = placeOn(finder, placement_, instance);
        if (!period.meets(range)) return true;
        return visit(placement_.shift == Seconds(0) ? period.begin : finder.toInstant(instance),
                     period);
    });
}

std::optional<Period> Repetition::instanceAt(Instant start) const {
    const auto [least, greatest] = offsetsNear(start, *zone_);
    std::optional<Period> found;
    forEachInstance(asWall(start) + least, asWall(start) + greatest + Seconds(1),
                    [&](WallTime instance) {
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
