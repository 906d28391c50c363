#include "mapping/ical/timeline.h"

#include <fmt/core.h>

#include <algorithm>

#include "mapping/ical/error.h"
#include "mapping/ical/shape.h"
#include "mapping/ical/text.h"

namespace caviar::ical {
namespace {

constexpr std::size_t mostRules = 10;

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

bool coversFuture(const Component& entry) {
    const Property* id = entry.find("RECURRENCE-ID");
    return id != nullptr && id->has("RANGE", "THISANDFUTURE");
}

/// Lotus Notes sends a whole series as one override that has its own dates, and no master.
const Component* seriesOf(const Component& calendar) {
    if (const Component* master = masterOf(calendar)) return master;
    for (const Component* entry : calendar.entries()) {
        if (coversFuture(*entry) &&
            (entry->find("RDATE") != nullptr || entry->find("RRULE") != nullptr)) {
            return entry;
        }
    }
    return nullptr;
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
        std::optional<Shape> first =
            master_ != nullptr ? shapeOf(*master_, moments_) : std::nullopt;
        if (first) frame_.emplace(*master_, std::move(*first));
    }

    Timeline build() {
        readOverrides();
        if (frame_) {
            readExclusions();
            readStretches();
            add(shape().start.written.wall);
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
    const Zone& zone() const { return frame_->zone(); }
    const Shape& shape() const { return frame_->shape(); }

    Instant idOf(const Moment& moment) const {
        return frame_ ? zone().toInstant(frame_->instanceOf(moment)) : moment.instant();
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
        stretches_.push_back({asWall(allTime.begin), {{}, shape().length}, master_});
        for (const auto& [id, entry] : futures_) {
            const std::optional<Shape> moved = frame_->shapeOfOverride(*entry, moments_);
            if (!moved) continue;
            const WallTime from = frame_->instanceOf(moments_.read(*entry->find("RECURRENCE-ID")));
            const bool sameClock = moved->start.zone == shape().start.zone;
            const WallTime to =
                sameClock ? moved->start.written.wall : zone().toWall(moved->start.instant());
            stretches_.push_back({from, {to - from, moved->length}, entry});
        }
    }

    void readDates(const Property& dates) {
        for (const std::string_view value : split(dates.value(), ',')) {
            timeline_.recurring = true;
            if (value.find('/') != std::string_view::npos) {
                const Shape own = shapeOf(dates, value, moments_);
                add(frame_->wallOf(own.start)).own = own.period();
                continue;
            }
            const Moment start = moments_.read(dates, value);
            Instance& instance = add(frame_->wallOf(start));
            // The series' local time cannot express the second of a repeated hour.
            const bool unnamed = !frame_->isAllDay() && !start.floating &&
                                 zone().toInstant(instance.wall) != start.instant();
            if (unnamed) instance.own = Shape{start, shape().length}.period();
        }
    }

    void readRules() {
        std::set<std::string> seen;
        int scaled = 0;
        for (const Property* rule : master_->all("RRULE")) {
            if (trim(rule->value()).empty() || !seen.insert(upper(trim(rule->value()))).second) {
                continue;
            }
            if (seen.size() > mostRules) {
                throw Invalid(fmt::format("The series has over {} RRULEs.", mostRules));
            }
            timeline_.recurring = true;
            Recurrence recurrence(parseRule(rule->value()), shape().start.written);
            if (!recurrence.rule().scale.empty() && ++scaled > 1) {  // Each may take 0.5 s.
                throw Invalid("RSCALE is not supported in more than one RRULE of a series.");
            }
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
        const std::optional<DateTime> until = frame_->untilOf(rule);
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
            {{std::move(recurrence), shape().start.zone, from, last.placement},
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
                overrides_.contains(id)) {
                continue;
            }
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

    /// An override counts even if the rule has no such instance, since clients show it.
    void placeOverrides() {
        for (const auto& [id, entry] : overrides_) {
            const std::optional<Shape> own =
                frame_ ? frame_->shapeOfOverride(*entry, moments_) : shapeOf(*entry, moments_);
            if (own && !excluded_.contains(id)) {
                timeline_.listed.push_back({own->period(), id, entry});
            }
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
    std::optional<Frame> frame_;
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

const Component* masterOf(const Component& calendar) {
    for (const Component& child : calendar.children) {
        if (child.isEntry() && child.find("RECURRENCE-ID") == nullptr) return &child;
    }
    return nullptr;
}

const Component& mainEntryOf(const Component& calendar) {
    const Component* master = masterOf(calendar);
    return master != nullptr ? *master : *calendar.entries().front();
}

}  // namespace caviar::ical
