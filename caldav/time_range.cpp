#include "caldav/time_range.h"

#include <algorithm>

#include "mapping/ical/error.h"
#include "mapping/ical/text.h"

namespace caviar::caldav {
namespace {

using ical::Instant;
using ical::Period;
using ical::Seconds;

/// Only the times that place an entry are checked when it is stored, so others may be nonsense.
std::optional<Instant> timeOf(const ical::Property* property, ical::MomentReader& moments) {
    if (property == nullptr) return {};
    try {
        return moments.read(*property).instant();
    } catch (const ical::Invalid&) {
        return {};
    }
}

bool datedTaskIn(const ical::Component& task, Period own, Period range) {
    const bool starts = task.find("DTSTART") != nullptr;
    if (!starts) return range.begin < own.end && range.end >= own.end;
    if (task.find("DUE") != nullptr) {
        return (range.begin < own.end || range.begin <= own.begin) &&
               (range.end > own.begin || range.end >= own.end);
    }
    if (task.find("DURATION") != nullptr) {
        return range.begin <= own.end && (range.end > own.begin || range.end >= own.end);
    }
    return range.begin <= own.begin && range.end > own.begin;
}

bool undatedTaskIn(const ical::Component& task, Period range, ical::MomentReader& moments) {
    const std::optional<Instant> completed = timeOf(task.find("COMPLETED"), moments);
    const std::optional<Instant> created = timeOf(task.find("CREATED"), moments);
    if (completed) {
        const Instant other = created.value_or(*completed);
        return range.begin <= std::max(other, *completed) &&
               range.end >= std::min(other, *completed);
    }
    return !created || range.end > *created;
}

/// Whether `first`, or one of `repeats` later times `pause` apart, lies in the range.
bool ringsIn(Instant first, std::int64_t repeats, Seconds pause, Period range) {
    if (first < range.begin && pause > Seconds(0)) {
        first += pause * std::min(repeats, (range.begin - first + pause - Seconds(1)) / pause);
    }
    return range.begin <= first && first < range.end;
}

}  // namespace

std::set<const ical::Component*> entriesIn(const ical::Object& object, Period range,
                                           ical::MomentReader& moments) {
    const bool tasks = object.kind() == "VTODO";
    const Seconds margin(tasks ? 1 : 0);  // A task's ends are in places inclusive.
    std::set<const ical::Component*> found;
    const auto consider = [&](Period period, const ical::Component* entry) {
        const bool inside = tasks ? datedTaskIn(*entry, period, range) : period.meets(range);
        if (inside) found.insert(entry);
        return inside;
    };
    for (const ical::Occurrence& each : object.timeline().listed) consider(each.period, each.entry);
    for (const ical::EndlessPart& part : object.timeline().endless) {
        part.repetition.forEach(
            {range.begin - margin, range.end + margin}, [&](Instant id, Period period) {
                return part.skipped.contains(id) || !consider(period, part.entry);
            });
    }
    for (const ical::Component* entry : object.calendar().entries()) {
        const bool undated = entry->find("DTSTART") == nullptr && entry->find("DUE") == nullptr;
        if (tasks && undated && undatedTaskIn(*entry, range, moments)) found.insert(entry);
    }
    return found;
}

bool alarmRingsIn(const ical::Component& alarm, const ical::Component& entry,
                  const ical::Object& object, Period range, ical::MomentReader& moments) {
    const ical::Property* trigger = alarm.find("TRIGGER");
    if (trigger == nullptr) return false;
    const std::int64_t repeats =
        std::clamp<std::int64_t>(ical::toInteger(alarm.keyword("REPEAT")).value_or(0), 0, 1'000);
    const Seconds pause =
        std::max(ical::parseDuration(alarm.text("DURATION")).value_or(ical::Duration{}).roughly(),
                 Seconds(0));
    const std::optional<ical::Duration> lead = ical::parseDuration(trigger->value());
    if (!lead) {
        const std::optional<Instant> fixed = timeOf(trigger, moments);
        return fixed && ringsIn(*fixed, repeats, pause, range);
    }
    const Seconds offset = lead->roughly();
    bool rings = false;
    int left = 20'000;
    object.timeline().forEach(
        {range.begin - offset - pause * repeats - Seconds(1), range.end - offset},
        [&](const ical::Occurrence& each) {
            const Instant anchor =
                trigger->has("RELATED", "END") ? each.period.end : each.period.begin;
            rings = each.entry == &entry && ringsIn(anchor + offset, repeats, pause, range);
            return !rings && --left > 0;
        });
    return rings;
}

bool propertyIn(const ical::Property& property, Period range, ical::MomentReader& moments) {
    const std::optional<Instant> time = timeOf(&property, moments);
    return time && range.begin <= *time && *time < range.end;
}

}  // namespace caviar::caldav
