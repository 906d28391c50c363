#include "mapping/ical/timeline.h"

#include <fmt/core.h>

#include <algorithm>

#include "mapping/ical/error.h"
#include "mapping/ical/moment.h"
#include "mapping/ical/text.h"

namespace caviar::ical {
namespace {

constexpr std::size_t mostRules = 10;

/// An entry's own start and length.
struct Shape {
    Moment start;
    Duration length;

    Period period() const { return Placement{{}, length}.place(start.written.wall, *start.zone); }
};

/// An override with RANGE=THISANDFUTURE, or the master for the instances before any such.
struct Stretch {
    WallTime from;
    Placement placement;
    const Component* entry = nullptr;
};

struct Instance {
    WallTime wall;
    std::optional<Period> own;  ///< Of an RDATE that is a PERIOD.
};

/// With DTEND every instance has the same exact length; dates and DURATION follow the wall clock
/// (RFC 5545, 3.8.5.3).
Duration lengthBetween(const Moment& start, const Moment& end) {
    if (start.written.isDate() && end.written.isDate())
        return {dayOf(end.written.wall) - dayOf(start.written.wall), {}};
    return {{}, end.instant() - start.instant()};
}

Duration readDuration(const std::string& name, std::string_view text) {
    const std::optional<Duration> duration = parseDuration(text);
    if (!duration) throw Invalid(name + ' ' + inQuotes(text) + " is not a valid duration.");
    return *duration;
}

/// Some producers write a property that they have no value for.
const Property* given(const Component& entry, std::string_view name) {
    const Property* property = entry.find(name);
    return property != nullptr && !trim(property->value()).empty() ? property : nullptr;
}

Duration lengthOf(const Component& entry, const Moment& start, MomentReader& moments) {
    const bool task = entry.name == "VTODO";
    // Where both are given, as Thunderbird once did, clients show the end.
    if (const Property* end = given(entry, task ? "DUE" : "DTEND"))
        return lengthBetween(start, moments.read(*end));
    if (const Property* duration = given(entry, "DURATION"))
        return readDuration("DURATION", duration->value());
    return {Days(start.written.isDate() && !task ? 1 : 0), {}};
}

std::optional<Shape> shapeOf(const Component& entry, MomentReader& moments) {
    const Property* start = entry.find("DTSTART");
    if (start == nullptr && entry.name == "VTODO") start = given(entry, "DUE");
    if (start == nullptr && entry.name == "VEVENT") start = entry.find("RECURRENCE-ID");
    if (start == nullptr) return {};
    Shape shape{moments.read(*start), {}};
    shape.length = lengthOf(entry, shape.start, moments);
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

bool coversFuture(const Component& entry) {
    const Property* id = entry.find("RECURRENCE-ID");
    return id != nullptr && id->has("RANGE", "THISANDFUTURE");
}

/// Notes sends a whole series as one override that has its own dates, and no master.
const Component* seriesOf(const Component& calendar) {
    if (const Component* master = masterOf(calendar)) return master;
    for (const Component* entry : calendar.entries()) {
        if (coversFuture(*entry) &&
            (entry->find("RDATE") != nullptr || entry->find("RRULE") != nullptr))
            return entry;
    }
    return nullptr;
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

/// Of two overrides of one instance, the later revision counts.
void keepLater(const Component*& known, const Component* entry) {
    if (known == nullptr || sequenceOf(*known) <= sequenceOf(*entry)) known = entry;
}

class Builder {
public:
    Builder(const Component& calendar, const ZonePtr& floating, std::size_t most)
        : calendar_(calendar),
          master_(seriesOf(calendar)),
          moments_(calendar, floating),
          most_(most) {
        if (master_ == nullptr) return;
        shape_ = shapeOf(*master_, moments_);
        oneTimeOfDay_ = keepsOneTimeOfDay(*master_);
    }

    Timeline build() {
        readOverrides();
        if (shape_) {
            readExclusions();
            readStretches();
            add(shape_->start.written.wall);
            for (const Property* dates : master_->all("RDATE")) readDates(*dates);
            readRules();
            placeInstances();
        }
        placeOverrides();
        std::sort(timeline_.listed.begin(), timeline_.listed.end(),
                  [](const Occurrence& a, const Occurrence& b) { return a.period < b.period; });
        return std::move(timeline_);
    }

private:
    const Zone& zone() const { return *shape_->start.zone; }
    bool allDay() const { return shape_->start.written.isDate(); }

    /// The wall time in the series' zone that an EXDATE, RDATE or RECURRENCE-ID stands for.
    WallTime wallOf(const Moment& moment) const {
        const WallTime written = moment.written.wall;
        const WallTime first = shape_->start.written.wall;
        if (allDay()) return dayNamedBy(moment.written);
        if (moment.written.isDate()) return written + (first - dayOf(first));
        return moment.floating || moment.zone == shape_->start.zone
                   ? written
                   : zone().toWall(moment.instant());
    }

    /// Exchange names a day by its midnight, in a zone or converted to UTC.
    Day dayNamedBy(DateTime time) const {
        const bool converted = time.form == DateTime::Form::Utc && time.wall != dayOf(time.wall);
        return dayOf(converted ? zone().toWall(asUtc(time.wall)) + std::chrono::hours(11)
                               : time.wall);
    }

    /// The instance that an EXDATE or a RECURRENCE-ID means. Outlook may give just its midnight.
    WallTime instanceOf(Moment moment) const {
        const bool midnight = moment.written.form == DateTime::Form::Local &&
                              moment.written.wall == dayOf(moment.written.wall);
        if (midnight && oneTimeOfDay_ && (moment.floating || moment.zone == shape_->start.zone))
            moment.written.form = DateTime::Form::Date;
        return wallOf(moment);
    }

    Instant idOf(const Moment& moment) const {
        return shape_ ? zone().toInstant(instanceOf(moment)) : moment.instant();
    }

    void readOverrides() {
        for (const Component* entry : calendar_.entries()) {
            const Property* id = entry->find("RECURRENCE-ID");
            if (id == nullptr || entry == master_) continue;
            const Instant instance = idOf(moments_.read(*id));
            keepLater(overrides_[instance], entry);
            if (coversFuture(*entry)) keepLater(futures_[instance], entry);
            timeline_.recurring = true;
            requireWithinLimit(overrides_.size());
        }
    }

    void readExclusions() {
        for (const Property* dates : master_->all("EXDATE")) {
            for (const std::string_view value : split(dates->value(), ',')) {
                const Moment moment = moments_.read(*dates, value);
                if (moment.written.isDate()) excludedDays_.insert(dayOf(moment.written.wall));
                excluded_.insert(idOf(moment));
                requireWithinLimit(excluded_.size());
            }
        }
    }

    void readStretches() {
        stretches_.push_back({asWall(allTime.begin), {{}, shape_->length}, master_});
        for (const auto& [id, entry] : futures_) {
            const std::optional<Shape> moved = shapeOfOverride(*entry);
            if (!moved) continue;
            const WallTime from = instanceOf(moments_.read(*entry->find("RECURRENCE-ID")));
            const bool sameClock = moved->start.zone == shape_->start.zone;
            const WallTime to =
                sameClock ? moved->start.written.wall : zone().toWall(moved->start.instant());
            stretches_.push_back({from, {to - from, moved->length}, entry});
        }
    }

    void readDates(const Property& dates) {
        for (const std::string_view value : split(dates.value(), ',')) {
            timeline_.recurring = true;
            const std::size_t slash = value.find('/');
            const Moment start = moments_.read(dates, value.substr(0, slash));
            if (slash == std::string_view::npos) {
                Instance& instance = add(wallOf(start));
                // The second of a repeated hour has no name on the series' wall clock.
                const bool unnamed = !allDay() && !start.floating &&
                                     zone().toInstant(instance.wall) != start.instant();
                if (unnamed) instance.own = Shape{start, shape_->length}.period();
                continue;
            }
            const std::string_view rest = value.substr(slash + 1);
            const Duration length = parseDateTime(rest)
                                        ? lengthBetween(start, moments_.read(dates, rest))
                                        : readDuration("RDATE", rest);
            if (length.roughly() < Seconds(0)) {
                throw Invalid("The RDATE " + inQuotes(value) + " ends before it starts.",
                              Invalid::Kind::EndsBeforeStart);
            }
            add(wallOf(start)).own = Shape{start, length}.period();
        }
    }

    void readRules() {
        std::set<std::string> seen;
        for (const Property* rule : master_->all("RRULE")) {
            if (trim(rule->value()).empty() || !seen.insert(upper(trim(rule->value()))).second)
                continue;
            if (seen.size() > mostRules)
                throw Invalid(fmt::format("The series has over {} RRULEs.", mostRules));
            timeline_.recurring = true;
            Recurrence recurrence(parseRule(rule->value()), shape_->start.written);
            if (!recurrence.everMatches(moments_.effort())) {
                throw Invalid("The RRULE " + inQuotes(recurrence.rule().text) +
                              " never matches a date.");
            }
            if (recurrence.rule().isEndless()) {
                followForEver(std::move(recurrence));
            } else {
                followToItsEnd(recurrence);
            }
        }
    }

    /// UNTIL is inclusive. In UTC it is compared as an instant; a date takes in that whole day.
    void followToItsEnd(const Recurrence& recurrence) {
        const Rule& rule = recurrence.rule();
        std::optional<DateTime> until = rule.until;
        if (until && allDay()) {
            // A time that ends in :59 is the end of its day, and any other the start.
            const bool ending = until->wall.time_since_epoch().count() % 60 == 59;
            const Day day = ending && until->form == DateTime::Form::Utc
                                ? dayNamedBy({until->wall + Seconds(1), until->form}) - Days(1)
                                : dayNamedBy(*until);
            until = DateTime{day, DateTime::Form::Date};
        }
        const bool utc = until && until->form == DateTime::Form::Utc;
        const WallTime end =
            until ? until->wall + (utc || until->isDate() ? Days(1) : Seconds(1)) : endOfTime;
        const auto past = [&](WallTime time) {
            return utc && zone().toInstant(time) > asUtc(until->wall);
        };
        std::int64_t left = rule.count.value_or(INT64_MAX) - 1;  // DTSTART is always the first.
        recurrence.forEach(recurrence.first().wall + Seconds(1), end, moments_.effort(),
                           [&](WallTime time) {
                               if (left-- == 0 || past(time)) return false;
                               add(time);
                               return true;
                           });
    }

    /// Only the last stretch has no end. Those before it are listed.
    void followForEver(Recurrence recurrence) {
        const Stretch& last = stretches_.back();
        const WallTime from = std::max(last.from, recurrence.first().wall);
        recurrence.forEach(recurrence.first().wall, from, moments_.effort(), [&](WallTime time) {
            add(time);
            return true;
        });
        std::set<Instant> skipped = excluded_;
        for (const auto& [id, entry] : overrides_) skipped.insert(id);
        for (const Day day : excludedDays_) {
            recurrence.forEach(day, day + Days(1), moments_.effort(), [&](WallTime time) {
                skipped.insert(zone().toInstant(time));
                requireWithinLimit(skipped.size() / 2);  // Exclusions and overrides.
                return true;
            });
        }
        timeline_.endless.push_back(
            {{std::move(recurrence), shape_->start.zone, from, last.placement},
             last.entry,
             std::move(skipped)});
    }

    Instance& add(WallTime wall) {
        Instance& instance =
            instances_.try_emplace(zone().toInstant(wall), Instance{wall, {}}).first->second;
        requireWithinLimit(instances_.size());
        return instance;
    }

    void placeInstances() {
        for (const auto& [id, instance] : instances_) {
            if (excluded_.contains(id) || excludedDays_.contains(dayOf(instance.wall)) ||
                overrides_.contains(id))
                continue;
            if (leaveToEndlessPart(id, instance)) continue;
            const WallTime wall = instance.wall;
            const Stretch& stretch = *std::prev(
                std::partition_point(stretches_.begin() + 1, stretches_.end(),
                                     [&](const Stretch& each) { return each.from <= wall; }));
            const bool keepsItsOwn = instance.own && stretch.entry == master_;
            timeline_.listed.push_back(
                {keepsItsOwn ? *instance.own : stretch.placement.place(wall, zone()), id,
                 stretch.entry});
        }
    }

    /// An instance that an endless rule also yields is there only once.
    bool leaveToEndlessPart(Instant id, const Instance& instance) {
        for (EndlessPart& part : timeline_.endless) {
            if (!part.repetition.instanceAt(id)) continue;
            if (!instance.own) return true;
            part.skipped.insert(id);
        }
        return false;
    }

    /// One that gives no times has those of its instance.
    std::optional<Shape> shapeOfOverride(const Component& entry) {
        std::optional<Shape> shape = shapeOf(entry, moments_);
        const auto lacks = [&](const char* name) { return entry.find(name) == nullptr; };
        if (shape && shape_ && entry.name == "VEVENT" && lacks("DTSTART") && lacks("DTEND") &&
            lacks("DURATION")) {
            return Shape{
                {{instanceOf(shape->start), shape_->start.written.form}, shape_->start.zone},
                shape_->length};
        }
        return shape;
    }

    /// An override stands even if the rule has no such instance, since clients show it.
    void placeOverrides() {
        for (const auto& [id, entry] : overrides_) {
            const std::optional<Shape> shape = shapeOfOverride(*entry);
            if (shape && !excluded_.contains(id))
                timeline_.listed.push_back({shape->period(), id, entry});
        }
    }

    void requireWithinLimit(std::size_t count) const {
        if (count <= most_) return;
        throw Invalid(fmt::format("The series has more than {} occurrences (limits.occurrences). "
                                  "End it sooner, or give it no end.",
                                  most_),
                      Invalid::Kind::TooManyOccurrences);
    }

    const Component& calendar_;
    const Component* master_;
    MomentReader moments_;
    std::size_t most_;
    std::optional<Shape> shape_;
    bool oneTimeOfDay_ = false;
    std::map<Instant, const Component*> overrides_;
    std::map<Instant, const Component*> futures_;
    std::set<Instant> excluded_;
    std::set<Day> excludedDays_;
    std::vector<Stretch> stretches_;
    std::map<Instant, Instance> instances_;
    Timeline timeline_;
};

}  // namespace

void Timeline::forEach(Period range, const std::function<bool(const Occurrence&)>& visit) const {
    for (const Occurrence& each : listed) {
        if (each.period.begin >= range.end) break;
        if (each.period.meets(range) && !visit(each)) return;
    }
    bool more = true;
    for (auto part = endless.begin(); more && part != endless.end(); ++part) {
        part->repetition.forEach(range, [&](Instant id, Period period) {
            const bool seen = std::any_of(endless.begin(), part, [&](const EndlessPart& earlier) {
                return earlier.repetition.instanceAt(id).has_value();
            });
            more = seen || part->skipped.contains(id) || visit({period, id, part->entry});
            return more;
        });
    }
}

std::vector<Occurrence> Timeline::meeting(Period range, std::size_t most) const {
    std::vector<Occurrence> found;
    forEach(range, [&](const Occurrence& each) {
        found.push_back(each);
        return found.size() <= most;
    });
    if (found.size() > most) {
        throw Invalid(
            fmt::format(
                "The range holds more than {} occurrences of one series (limits.occurrences).",
                most),
            Invalid::Kind::TooManyOccurrences);
    }
    std::sort(found.begin(), found.end(),
              [](const Occurrence& a, const Occurrence& b) { return a.period < b.period; });
    return found;
}

Timeline timelineOf(const Component& calendar, const ZonePtr& floating,
                    std::size_t mostOccurrences) {
    return Builder(calendar, floating, mostOccurrences).build();
}

Timeline timelineOf(const Component& calendar, const ZonePtr& floating) {
    return timelineOf(calendar, floating, SIZE_MAX);
}

const Component* masterOf(const Component& calendar) {
    for (const Component& child : calendar.children) {
        if (child.isEntry() && child.find("RECURRENCE-ID") == nullptr) return &child;
    }
    return nullptr;
}

}  // namespace caviar::ical
