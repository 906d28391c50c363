#include "mapping/ical/defined_zone.h"

#include <algorithm>

#include "mapping/ical/error.h"
#include "mapping/ical/parser.h"
#include "mapping/ical/system_zone.h"
#include "mapping/ical/text.h"
#include "mapping/ical/text_cache.h"
#include "mapping/ical/zone_offsets.h"

namespace caviar::ical {
namespace {

// The Gregorian calendar repeats after 400 years, so later times are looked up that much earlier.
constexpr Days cycle(146'097);
constexpr WallTime tableEnd = Day(std::chrono::year(2600) / 1 / 1);
constexpr std::size_t mostTransitions = 10'000;

class DefinedZone final : public Zone {
public:
    DefinedZone(std::string text, std::vector<Transition> transitions)
        : text_(std::move(text)),
          transitions_(std::move(transitions)),
          offsets_(offsetsOf(
              offsetAfter([](const Transition& each) { return each.at <= tabledYears.begin; }),
              transitions_)) {}

    Instant toInstant(WallTime wall) const override {
        // A new offset applies from the later of the two wall times at which it is reached.
        const WallTime sought = withinTable(wall);
        return asUtc(wall) - offsetAfter([&](const Transition& each) {
                   return asWall(each.at) + std::max(each.before, each.after) <= sought;
               });
    }
    WallTime toWall(Instant instant) const override {
        const Instant sought = asUtc(withinTable(asWall(instant)));
        return asWall(instant) +
               offsetAfter([&](const Transition& each) { return each.at <= sought; });
    }
    const std::string& text() const override { return text_; }
    const core::Offsets* offsets() const override { return &offsets_; }

private:
    static WallTime withinTable(WallTime time) {
        return time < tableEnd ? time : time - ((time - tableEnd) / cycle + 1) * cycle;
    }

    template <class Passed>
    Seconds offsetAfter(const Passed& passed) const {
        const auto next = std::partition_point(transitions_.begin(), transitions_.end(), passed);
        return next == transitions_.begin() ? next->before : std::prev(next)->after;
    }

    std::string text_;
    std::vector<Transition> transitions_;
    core::Offsets offsets_;
};

/// One STANDARD or DAYLIGHT.
class Observance {
public:
    Observance(const Component& source, std::vector<Transition>& transitions)
        : source_(source),
          transitions_(transitions),
          before_(offset("TZOFFSETFROM")),
          after_(offset("TZOFFSETTO")) {}

    void list(Effort& effort) {
        const WallTime first = onset(source_.text("DTSTART"));
        add(first);
        for (const Property* dates : source_.all("RDATE")) {
            for (const auto each : split(dates->value(), ',')) {
                add(onset(each.substr(0, each.find('/'))));
            }
        }
        for (const Property* rule : source_.all("RRULE")) {
            if (!trim(rule->value()).empty()) {
                follow(Recurrence(parseRule(rule->value()), {first}), effort);
            }
        }
    }

private:
    Seconds offset(std::string_view name) const {
        const auto value = parseUtcOffset(source_.text(name));
        if (!value) throw Invalid(std::string(name) + " is missing or is no offset from UTC.");
        return *value;
    }

    WallTime wallOf(DateTime value) const {
        return value.form == DateTime::Form::Utc ? value.wall + before_ : value.wall;
    }

    WallTime onset(std::string_view text) const {
        const auto value = parseDateTime(text);
        if (!value) throw Invalid(inQuotes(text) + " is not a date and time.");
        return wallOf(*value);
    }

    void follow(const Recurrence& recurrence, Effort& effort) {
        const Rule& rule = recurrence.rule();
        if (rule.frequency != Frequency::Yearly) throw Invalid("Its RRULE is not yearly.");
        if (!rule.scale.empty()) throw Invalid("RSCALE is not supported in its RRULE.");
        if (!recurrence.everMatches(effort)) throw Invalid("Its RRULE never matches a date.");
        WallTime end = tableEnd;
        if (rule.until) {
            end =
                std::min(end, wallOf(*rule.until) + (rule.until->isDate() ? Days(1) : Seconds(1)));
        }
        std::int64_t left = rule.count.value_or(mostTransitions + 1) - 1;
        recurrence.forEach(recurrence.first().wall + Seconds(1), end, effort, [&](WallTime time) {
            if (left > 0) add(time);
            return --left > 0;
        });
    }

    void add(WallTime time) {
        if (transitions_.size() == mostTransitions) {
            throw Invalid("It changes its offset too often.");
        }
        transitions_.push_back({asUtc(time) - before_, before_, after_});
    }

    const Component& source_;
    std::vector<Transition>& transitions_;
    Seconds before_;
    Seconds after_;
};

std::vector<Transition> transitionsOf(const Component& definition, Effort& effort) {
    std::vector<Transition> transitions;
    for (const Component& child : definition.children) {
        if (child.name == "STANDARD" || child.name == "DAYLIGHT") {
            Observance(child, transitions).list(effort);
        }
    }
    if (transitions.empty()) throw Invalid("It has neither STANDARD nor DAYLIGHT.");
    std::stable_sort(transitions.begin(), transitions.end(),
                     [](const Transition& a, const Transition& b) { return a.at < b.at; });
    return transitions;
}

}  // namespace

ZonePtr definedZone(const Component& definition, Effort& effort) {
    static TextCache<Zone> cache(64, 1 << 20);
    std::string text = definition.toString();
    std::erase(text, '\r');  // So that it can be stored as TEXT.
    try {
        return cache.get(text, [&] {
            return std::make_shared<DefinedZone>(text, transitionsOf(definition, effort));
        });
    } catch (const Invalid& error) {
        throw Invalid("The VTIMEZONE " + inQuotes(definition.text("TZID")) + " cannot be used. " +
                      error.what());
    }
}

ZonePtr zoneFromText(std::string_view text) {
    if (text.starts_with("BEGIN:VTIMEZONE")) {
        Effort effort;
        return definedZone(parsePart(text), effort);
    }
    if (ZonePtr zone = systemZone(text)) return zone;
    throw Invalid("The system's time zone database has no " + inQuotes(text) + ".");
}

}  // namespace caviar::ical
