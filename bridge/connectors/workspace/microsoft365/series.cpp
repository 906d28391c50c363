#include "bridge/connectors/workspace/microsoft365/series.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <set>

#include "mapping/ical/error.h"
#include "mapping/ical/instances.h"
#include "mapping/ical/system_zone.h"
#include "mapping/ical/text.h"

namespace caviar::workspace::graph {
namespace {

using ical::Instant;
using ical::Property;

constexpr std::size_t mostDates = 200'000;

std::string dayCode(const Json& day) {
    return ical::upper(day.text().substr(0, 2));
}

std::string byDayOf(const Json& pattern) {
    std::vector<std::string> days;
    for (const Json& each : pattern["daysOfWeek"].items()) days.push_back(dayCode(each));
    return days.empty() ? "" : fmt::format(";BYDAY={}", fmt::join(days, ","));
}

/// In a month that is too short, Exchange takes the last day, where iCalendar takes none.
std::string byMonthDayOf(const Json& pattern) {
    const std::int64_t day = std::min<std::int64_t>(pattern["dayOfMonth"].number(), 31);
    if (day < 1) return "";
    if (day <= 28) return fmt::format(";BYMONTHDAY={}", day);
    std::vector<std::int64_t> days;
    for (std::int64_t each = 28; each <= day; ++each) days.push_back(each);
    return fmt::format(";BYMONTHDAY={};BYSETPOS=-1", fmt::join(days, ","));
}

std::string byPositionOf(const Json& pattern) {
    constexpr std::array names{"first", "second", "third", "fourth"};
    const std::string index = pattern["index"].text();
    const auto* found = std::find(names.begin(), names.end(), index.empty() ? "first" : index);
    return fmt::format("{};BYSETPOS={}", byDayOf(pattern),
                       found != names.end() ? found - names.begin() + 1 : -1);
}

std::string frequencyOf(const Json& pattern) {
    const std::string type = pattern["type"].text();
    const std::int64_t month = pattern["month"].number();
    const std::string yearly =
        month > 0 ? fmt::format("FREQ=YEARLY;BYMONTH={}", month) : "FREQ=YEARLY";
    if (type == "daily") return "FREQ=DAILY";
    if (type == "weekly") {
        const std::string first = dayCode(pattern["firstDayOfWeek"]);
        return "FREQ=WEEKLY" + byDayOf(pattern) + ";WKST=" + (first.empty() ? "SU" : first);
    }
    if (type == "absoluteMonthly") return "FREQ=MONTHLY" + byMonthDayOf(pattern);
    if (type == "relativeMonthly") return "FREQ=MONTHLY" + byPositionOf(pattern);
    if (type == "absoluteYearly") return yearly + byMonthDayOf(pattern);
    return type == "relativeYearly" ? yearly + byPositionOf(pattern) : "";
}

/// The series as its rule alone has it, repeated in one zone.
class RuledSeries {
public:
    /// Throws ical::Invalid.
    RuledSeries(const Json& master, const Span& span, ical::ZonePtr zone, const ical::ZonePtr& site)
        : zone_(std::move(zone)),
          isAllDay_(span.isAllDay),
          start_(zone_->toWall(span.period.begin)),
          event_(calendarOf(master, span), site, {SIZE_MAX, SIZE_MAX, mostDates}) {}

    std::vector<Property> times() const {
        std::vector<Property> lines = event_.mainEntry().properties;
        std::erase_if(lines, [](const Property& each) { return each.name() == "UID"; });
        return lines;
    }
    const ical::Timeline& timeline() const { return event_.timeline(); }

    Property line(std::string name, Instant time) const {
        if (isAllDay_) return timeLine(std::move(name), time, true, *zone_);
        Property result(std::move(name), ical::toString(ical::DateTime{zone_->toWall(time)}));
        result.setParameter("TZID", zone_->text());
        return result;
    }

    Instant instanceOn(ical::Day date) const {
        return zone_->toInstant(date + (start_ - ical::dayOf(start_)));
    }
    bool has(Instant id) const { return ical::occurrenceWithId(timeline(), id).has_value(); }

    /// The instance that an event of the series stands for. A series has at most one on a date.
    Instant instanceOf(const Json& event, const Span& span) const {
        const bool isPlain = event["type"].text() != "exception";
        const std::optional<Instant> original =
            isPlain ? span.period.begin : originalStartOf(event);
        const std::optional<ical::Day> date = originalDateOf(event);
        if (date && (!original || (isAllDay_ && !isPlain))) return instanceOn(*date);
        const Instant start = original.value_or(span.period.begin);
        const Instant nearest =
            instanceOn(nearestDate(zone_->toWall(start) - (start_ - ical::dayOf(start_))));
        return has(nearest) ? nearest : start;
    }

private:
    ical::Component calendarOf(const Json& master, const Span& span) const {
        ical::Component calendar = ical::newCalendar();
        ical::Component& event =
            calendar.children.emplace_back(ical::Component{"VEVENT",
                                                           {{"UID", "series"},
                                                            line("DTSTART", span.period.begin),
                                                            line("DTEND", span.period.end)}});
        const std::string rule = ruleOf(master["recurrence"], isAllDay_ ? nullptr : zone_.get());
        event.set(rule.empty() ? line("RDATE", span.period.begin) : Property("RRULE", rule));
        return calendar;
    }

    ical::ZonePtr zone_;
    bool isAllDay_;
    ical::WallTime start_;
    ical::Object event_;
};

struct SeenEvent {
    Json event;
    Span span;

    bool isPlain() const { return event["type"].text() != "exception"; }
};

/// The series' own zone may be tzone://Microsoft/Custom, which says nothing. So of the zones that
/// it may be in, this takes the one in which its rule gives most of the occurrences.
std::optional<RuledSeries> bestRuleFor(const Json& master, const Span& span,
                                       const std::vector<SeenEvent>& seen,
                                       const ical::ZonePtr& site) {
    std::vector<ical::ZonePtr> zones;
    if (!span.isAllDay) {
        zones = {ical::systemZone(master["originalStartTimeZone"].text()),
                 ical::systemZone(master["recurrence"]["range"]["recurrenceTimeZone"].text())};
        std::erase(zones, nullptr);
    }
    zones.push_back(site);
    std::optional<RuledSeries> best;
    std::ptrdiff_t fewestMisses = 0;
    for (const ical::ZonePtr& zone : zones) {
        RuledSeries ruled(master, span, zone, site);
        const auto misses = std::count_if(seen.begin(), seen.end(), [&](const SeenEvent& each) {
            return each.isPlain() && !ruled.has(each.span.period.begin);
        });
        if (best && misses >= fewestMisses) continue;
        best = std::move(ruled);
        fewestMisses = misses;
        if (misses == 0) break;
    }
    return best;
}

std::vector<SeenEvent> eventsOf(const Json& master, std::vector<Json> seen,
                                const ical::Zone& site) {
    for (Json& each : master["exceptionOccurrences"].items()) seen.push_back(std::move(each));
    std::vector<SeenEvent> events;
    std::set<std::string> ids;
    for (Json& each : seen) {
        const std::optional<Span> span = spanOf(each, site);
        if (span && ids.insert(each["id"].text()).second) {
            events.push_back({std::move(each), *span});
        }
    }
    return events;
}

/// The dates that the master calls cancelled, and those in the window that the view lacks.
void excludeMissing(const Json& master, const RuledSeries& ruled, ical::Period window,
                    Series& series) {
    std::set<Instant> excluded;
    for (const Json& each : master["cancelledOccurrences"].items()) {
        if (const auto date = dateAtEndOf(each.text())) excluded.insert(ruled.instanceOn(*date));
    }
    ruled.timeline().forEach(window, [&](const ical::Occurrence& each) {
        if (each.period.begin >= window.begin && each.period.end <= window.end &&
            excluded.insert(each.id).second && series.occurrenceIds.empty()) {
            series.isAbsent = true;
        }
        return true;
    });
    if (series.isAbsent) return;
    for (const Instant id : excluded) {
        if (!series.occurrenceIds.contains(id)) {
            series.entries.front().times.push_back(ruled.line("EXDATE", id));
        }
    }
}

}  // namespace

std::string ruleOf(const Json& recurrence, const ical::Zone* zone) {
    std::string rule = frequencyOf(recurrence["pattern"]);
    if (rule.empty()) return rule;
    if (const std::int64_t interval = recurrence["pattern"]["interval"].number(); interval > 1) {
        rule += fmt::format(";INTERVAL={}", interval);
    }
    const Json range = recurrence["range"];
    if (range["type"].text() == "numbered") {
        return rule + fmt::format(";COUNT={}", range["numberOfOccurrences"].number(1));
    }
    const std::optional<ical::Day> last =
        range["type"].text() == "endDate" ? dateAtEndOf(range["endDate"].text()) : std::nullopt;
    if (!last) return rule;
    return rule + ";UNTIL=" +
           (zone != nullptr
                ? ical::toString(zone->toInstant(*last + ical::Days(1) - ical::Seconds(1)))
                : ical::toString(ical::DateTime{*last, ical::DateTime::Form::Date}));
}

std::optional<Series> seriesOf(const Json& master, const std::vector<Json>& seen,
                               ical::Period window, const ical::ZonePtr& site) {
    const std::optional<Span> span = spanOf(master, *site);
    if (!span) return {};
    Series series{{entryOf(master, *span, *site)}};
    const std::vector<SeenEvent> events = eventsOf(master, seen, *site);
    std::optional<RuledSeries> ruled;
    try {
        ruled = bestRuleFor(master, *span, events, site);
    } catch (const ical::Invalid&) {
        // It is refused when it is judged, with the same reason.
        series.entries.front().times.emplace_back("RRULE",
                                                  ruleOf(master["recurrence"], site.get()));
        return series;
    }
    series.entries.front().times = ruled.value().times();
    for (const SeenEvent& each : events) {
        const Instant id = ruled->instanceOf(each.event, each.span);
        if (!series.occurrenceIds.emplace(id, each.event["id"].text()).second) continue;
        const auto byRule = ical::occurrenceWithId(ruled->timeline(), id);
        Entry entry = entryOf(each.event, each.span, *site, master);
        const bool differs = entry.isCancelled != series.entries.front().isCancelled ||
                             entry.response == Response::Declined;
        if (each.isPlain() && byRule && byRule->period == each.span.period && !differs) continue;
        entry.times.push_back(ruled->line("RECURRENCE-ID", id));
        series.entries.push_back(std::move(entry));
    }
    excludeMissing(master, *ruled, window, series);
    return series;
}

}  // namespace caviar::workspace::graph
