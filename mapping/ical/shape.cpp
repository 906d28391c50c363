#include "mapping/ical/shape.h"

#include <algorithm>

#include "mapping/ical/error.h"
#include "mapping/ical/text.h"

namespace caviar::ical {
namespace {

/// With DTEND every instance has the same exact length; dates and DURATION follow the wall clock
/// (RFC 5545, 3.8.5.3).
Duration lengthBetween(const Moment& start, const Moment& end) {
    if (start.written.isDate() && end.written.isDate()) {
        return {dayOf(end.written.wall) - dayOf(start.written.wall), {}};
    }
    return {{}, end.instant() - start.instant()};
}

Duration readDuration(const std::string& name, std::string_view text) {
    const std::optional<Duration> duration = parseDuration(text);
    if (!duration) throw Invalid(name + ' ' + inQuotes(text) + " is not a valid duration.");
    return *duration;
}

/// Null for an empty property too: some producers write a property without a value.
const Property* given(const Component& entry, std::string_view name) {
    const Property* property = entry.find(name);
    return property != nullptr && !trim(property->value()).empty() ? property : nullptr;
}

Duration lengthOf(const Component& entry, const Moment& start, MomentReader& moments) {
    const bool task = entry.name == "VTODO";
    // Where both are given, as Thunderbird once did, clients show the end.
    if (const Property* end = given(entry, task ? "DUE" : "DTEND")) {
        return lengthBetween(start, moments.read(*end));
    }
    if (const Property* duration = given(entry, "DURATION")) {
        return readDuration("DURATION", duration->value());
    }
    return {Days(start.written.isDate() && !task ? 1 : 0), {}};
}

/// Outlook's way to write a whole day is a midnight with a flag.
bool startsWholeDay(const Component& entry, DateTime start) {
    return start.isDate() || (start.wall == dayOf(start.wall) &&
                              entry.keyword("X-MICROSOFT-CDO-ALLDAYEVENT") == "TRUE");
}

bool keepsOneTimeOfDay(const Component& master) {
    const std::vector<const Property*> rules = master.all("RRULE");
    return master.find("RDATE") == nullptr &&
           std::none_of(rules.begin(), rules.end(), [](const Property* rule) {
               const std::string text = upper(rule->value());
               return text.find("HOUR") != std::string::npos ||
                      text.find("MINUTE") != std::string::npos ||
                      text.find("SECOND") != std::string::npos;
           });
}

}  // namespace

std::optional<Shape> shapeOf(const Component& entry, MomentReader& moments) {
    const Property* start = entry.find("DTSTART");
    if (start == nullptr && entry.name == "VTODO") start = given(entry, "DUE");
    if (start == nullptr && entry.name == "VEVENT") start = entry.find("RECURRENCE-ID");
    if (start == nullptr) return {};
    Shape shape{moments.read(*start), {}};
    shape.length = lengthOf(entry, shape.start, moments);
    // Many producers end an event of one day on the date that it starts, and clients show the day.
    if (entry.name == "VEVENT" && shape.length.roughly() == Seconds(0) &&
        startsWholeDay(entry, shape.start.written)) {
        shape.length = {Days(1), {}};
    }
    if (shape.length.roughly() < Seconds(0)) {
        if (entry.name == "VEVENT") {
            throw Invalid(
                "The event ends before it starts, at " + toString(shape.start.written) + '.',
                Invalid::Kind::EndsBeforeStart);
        }
        shape.length = {};  // People do start a task after it was due.
    }
    return shape;
}

Shape shapeOf(const Property& dates, std::string_view period, MomentReader& moments) {
    const std::size_t slash = period.find('/');
    const Moment start = moments.read(dates, period.substr(0, slash));
    const std::string_view rest = period.substr(slash + 1);
    const Duration length = parseDateTime(rest) ? lengthBetween(start, moments.read(dates, rest))
                                                : readDuration("RDATE", rest);
    if (length.roughly() < Seconds(0)) {
        throw Invalid("The RDATE " + inQuotes(period) + " ends before it starts.",
                      Invalid::Kind::EndsBeforeStart);
    }
    return {start, length};
}

Frame::Frame(const Component& master, Shape shape)
    : shape_(std::move(shape)), oneTimeOfDay_(keepsOneTimeOfDay(master)) {}

WallTime Frame::wallOf(const Moment& moment) const {
    const WallTime written = moment.written.wall;
    const WallTime first = shape_.start.written.wall;
    if (isAllDay()) return dayNamedBy(moment.written);
    if (moment.written.isDate()) return written + (first - dayOf(first));
    const bool sameClock = moment.floating || moment.zone == shape_.start.zone;
    return sameClock ? written : zone().toWall(moment.instant());
}

/// Outlook may name an instance by just its midnight.
WallTime Frame::instanceOf(Moment moment) const {
    const bool midnight = moment.written.form == DateTime::Form::Local &&
                          moment.written.wall == dayOf(moment.written.wall);
    const bool sameClock = moment.floating || moment.zone == shape_.start.zone;
    if (midnight && sameClock && oneTimeOfDay_) moment.written.form = DateTime::Form::Date;
    return wallOf(moment);
}

/// A time that ends in :59 is the end of its day, and any other the start.
std::optional<DateTime> Frame::untilOf(const Rule& rule) const {
    if (!rule.until || !isAllDay()) return rule.until;
    const DateTime until = *rule.until;
    const bool ending =
        until.form == DateTime::Form::Utc && until.wall.time_since_epoch().count() % 60 == 59;
    const Day day =
        ending ? dayNamedBy({until.wall + Seconds(1), until.form}) - Days(1) : dayNamedBy(until);
    return DateTime{day, DateTime::Form::Date};
}

std::optional<Shape> Frame::shapeOfOverride(const Component& entry, MomentReader& moments) const {
    std::optional<Shape> own = shapeOf(entry, moments);
    const auto has = [&](const char* name) { return entry.find(name) != nullptr; };
    if (!own || entry.name != "VEVENT" || has("DTSTART") || has("DTEND") || has("DURATION")) {
        return own;
    }
    Shape inherited = shape_;
    inherited.start.written.wall = instanceOf(own->start);
    return inherited;
}

/// Exchange names a day by its midnight, in a zone or converted to UTC.
Day Frame::dayNamedBy(DateTime time) const {
    const bool converted = time.form == DateTime::Form::Utc && time.wall != dayOf(time.wall);
    return dayOf(converted ? zone().toWall(asUtc(time.wall)) + std::chrono::hours(11) : time.wall);
}

}  // namespace caviar::ical
