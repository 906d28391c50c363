#include "mapping/editing/coverage.h"

#include <algorithm>
#include <iterator>
#include <utility>

#include "mapping/model/entry.h"
#include "mapping/model/occasions.h"

namespace caviar::mapping {
namespace {

using ical::Component;
using Spans = std::map<core::Tick, core::Tick>;

/// A daily series has fewer occurrences in those years, and a more frequent one is refused anyway.
constexpr std::size_t mostFollowed = 20'000;

ical::Period yearsAround(ical::Instant now) {
    using std::chrono::sys_days;
    using std::chrono::years;
    const auto year = std::chrono::year_month_day(std::chrono::floor<ical::Days>(now)).year();
    return {sys_days((year - years(20)) / 1 / 1), sys_days((year + years(30)) / 1 / 1)};
}

Spans::const_iterator firstEndingFrom(const Spans& spans, core::Tick tick) {
    const auto next = spans.upper_bound(tick);
    return next != spans.begin() && std::prev(next)->second >= tick ? std::prev(next) : next;
}

void addSpan(Spans& spans, core::Interval span) {
    auto each = firstEndingFrom(spans, span.begin);
    while (each != spans.end() && each->first <= span.end) {
        span = {std::min(span.begin, each->first), std::max(span.end, each->second)};
        each = spans.erase(each);
    }
    spans.emplace(span.begin, span.end);
}

core::Intervals partsIn(const Spans& spans, core::Interval span) {
    std::vector<core::Interval> found;
    for (auto each = firstEndingFrom(spans, span.begin);
         each != spans.end() && each->first < span.end; ++each) {
        found.push_back({each->first, each->second});
    }
    return core::Intervals(std::move(found)) & core::Intervals{span};
}

/// Writes occurrences that do not overlap as one event: a series of dates, with an override for
/// each that differs from most.
class SeriesOfParts {
public:
    SeriesOfParts(const std::vector<ical::Occurrence>& parts, const ical::Zone& zone)
        : parts_(parts),
          zone_(zone),
          wholeDays_(std::all_of(parts.begin(), parts.end(), [&](const ical::Occurrence& each) {
              return isMidnight(each.period.begin) && isMidnight(each.period.end);
          })) {}

    Component write() const {
        const Form usual = commonestForm();
        const ical::Instant first = parts_.front().period.begin;
        Component calendar = ical::newCalendar();
        calendar.children.push_back(entryAt(*usual.first, first, usual.second));
        for (const ical::Occurrence& each : parts_) {
            const ical::Instant start = each.period.begin;
            if (start != first) {
                calendar.children.front().properties.push_back(time("RDATE", start));
            }
            if (formOf(each) == usual) continue;
            calendar.children.push_back(entryAt(*each.entry, start, formOf(each).second));
            calendar.children.back().set(time("RECURRENCE-ID", start));
        }
        return calendar;
    }

private:
    using Form = std::pair<const Component*, ical::Seconds>;

    bool isMidnight(ical::Instant instant) const {
        return zone_.toWall(instant) == ical::dayOf(zone_.toWall(instant));
    }

    ical::WallTime clockAt(ical::Instant instant) const {
        return wholeDays_ ? zone_.toWall(instant) : ical::asWall(instant);
    }

    Form formOf(const ical::Occurrence& part) const {
        return {part.entry, clockAt(part.period.end) - clockAt(part.period.begin)};
    }

    Form commonestForm() const {
        std::map<Form, std::size_t> counts;
        Form best = formOf(parts_.front());
        for (const ical::Occurrence& each : parts_) {
            const std::size_t count = ++counts[formOf(each)];
            if (count > counts[best]) best = formOf(each);
        }
        return best;
    }

    ical::Property time(const char* name, ical::Instant instant, ical::Seconds later = {}) const {
        const ical::WallTime wall = clockAt(instant) + later;
        if (!wholeDays_) return {name, ical::toString(ical::asUtc(wall))};
        return {name, ical::toString({wall, ical::DateTime::Form::Date}), {{"VALUE", "DATE"}}};
    }

    Component entryAt(Component entry, ical::Instant start, ical::Seconds length) const {
        for (const char* name : {"RRULE", "RDATE", "EXDATE", "RECURRENCE-ID", "DURATION"}) {
            entry.remove(name);
        }
        entry.set(time("DTSTART", start));
        entry.set(time("DTEND", start, length));
        return entry;
    }

    const std::vector<ical::Occurrence>& parts_;
    const ical::Zone& zone_;
    bool wholeDays_;
};

}  // namespace

Coverage::Coverage(const SiteZone& zone, Role role, core::Tick buffer, ical::Instant now)
    : zone_(zone),
      role_(role),
      buffer_(role == Role::Conference ? buffer : 0),
      years_(yearsAround(now)) {}

/// In the order of their starts.
std::vector<ical::Occurrence> Coverage::occurrencesOf(const ical::Object& event) const {
    std::vector<ical::Occurrence> all;
    ical::Timeline{{}, event.timeline().endless}.forEach(years_, [&](const ical::Occurrence& each) {
        all.push_back(each);
        return all.size() < mostFollowed;
    });
    all.insert(all.end(), event.timeline().listed.begin(), event.timeline().listed.end());
    std::erase_if(all, [](const ical::Occurrence& each) { return isCancelled(*each.entry); });
    std::stable_sort(all.begin(), all.end(),
                     [](const auto& a, const auto& b) { return a.period < b.period; });
    return all;
}

core::Interval Coverage::spanOf(ical::Period period) const {
    if (role_ == Role::Hotel) return zone_.measure(period, Measure::Nights);
    if (role_ != Role::Dining) return intervalOf(period);
    const core::SiteClock& clock = *zone_.clock();
    return {clock.dateOf(tickOf(period.begin)),
            clock.dateOf(tickOf(period.end) - 1) + core::oneDay};
}

/// The period that holds just that part of its span.
ical::Period Coverage::partOf(ical::Period period, core::Interval span) const {
    if (span == spanOf(period)) return period;
    if (role_ != Role::Hotel && role_ != Role::Dining) return periodOf(span);
    const ical::Period days = periodOf(core::instantsOn({span}, *zone_.clock()).front());
    if (role_ == Role::Hotel) return days;
    return {std::max(period.begin, days.begin), std::min(period.end, days.end)};
}

core::Intervals Coverage::timesOf(const ical::Object& event) const {
    std::vector<core::Interval> spans;
    for (const ical::Occurrence& each : occurrencesOf(event)) {
        if (each.period.end <= each.period.begin) return {};
        spans.push_back(spanOf(each.period));
    }
    return core::Intervals(std::move(spans));
}

std::vector<bool> Coverage::findOverlapping(
    const std::vector<const core::Intervals*>& times) const {
    std::vector<std::pair<core::Interval, std::size_t>> all;
    for (std::size_t place = 0; place < times.size(); ++place) {
        for (const core::Interval each : *times[place]) all.emplace_back(each, place);
    }
    std::sort(all.begin(), all.end());
    std::vector<bool> overlapping(times.size());
    core::Tick reach = core::always.begin;
    std::size_t furthest = 0;
    for (const auto& [span, place] : all) {
        if (span.begin < reach + buffer_ && place != furthest) {
            overlapping[place] = true;
            overlapping[furthest] = true;
        }
        if (span.end <= reach) continue;
        reach = span.end;
        furthest = place;
    }
    return overlapping;
}

void Coverage::add(const core::Intervals& times) {
    for (const core::Interval each : times) {
        addSpan(covered_, {each.begin - buffer_, each.end + buffer_});
    }
}

bool Coverage::meets(const core::Intervals& times) const {
    return std::any_of(times.begin(), times.end(),
                       [&](core::Interval each) { return !partsIn(covered_, each).empty(); });
}

std::optional<Component> Coverage::restOf(const ical::Object& event) const {
    std::vector<ical::Occurrence> parts;
    Spans own;  // Its occurrences may also overlap each other, and two parts cannot start together.
    for (const ical::Occurrence& each : occurrencesOf(event)) {
        const core::Interval span = spanOf(each.period);
        for (const core::Interval rest :
             core::Intervals{span} - partsIn(covered_, span) - partsIn(own, span)) {
            parts.push_back({partOf(each.period, rest), each.id, each.entry});
        }
        addSpan(own, span);
    }
    if (parts.empty()) return {};
    return SeriesOfParts(parts, *zone_.zone()).write();
}

}  // namespace caviar::mapping
