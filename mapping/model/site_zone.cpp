#include "mapping/model/site_zone.h"

#include "core/pattern.h"
#include "mapping/ical/text_cache.h"

namespace caviar::mapping {
namespace {

constexpr std::string_view nightsPrefix = "nights of ";

class ZoneClock final : public core::SiteClock {
public:
    explicit ZoneClock(ical::ZonePtr zone) : zone_(std::move(zone)) {}

    core::Tick dateOf(core::Tick instant) const override {
        return tickOf(ical::dayOf(inRange(instant) ? zone_->toWall(instantOf(instant))
                                                   : ical::asWall(instantOf(instant))));
    }
    core::Tick startOf(core::Tick date) const override {
        return inRange(date) ? tickOf(zone_->toInstant(ical::asWall(instantOf(date)))) : date;
    }
    const core::Offsets* offsets() const override { return zone_->offsets(); }

private:
    /// core::always lies beyond the years that a zone knows.
    static bool inRange(core::Tick tick) {
        return intervalOf(ical::allTime).meets({tick, tick + 1});
    }

    ical::ZonePtr zone_;
};

core::Interval measured(ical::Period period, Measure measure, const core::SiteClock& clock) {
    if (measure == Measure::Instants) return intervalOf(period);
    const core::Tick arrival = clock.dateOf(tickOf(period.begin));
    return {arrival, std::max(clock.dateOf(tickOf(period.end)), arrival + core::oneDay)};
}

std::optional<core::Pattern> patternOf(const ical::Repetition& repetition, Measure measure,
                                       const core::SiteClock& site) {
    const std::optional<ical::Cycle>& cycle = repetition.cycle();
    const core::Offsets* clock = repetition.zone().offsets();
    const auto& [shift, duration] = repetition.placement();
    if (!cycle || clock == nullptr || duration.days < ical::Days(0) ||
        duration.exact < ical::Seconds(0)) {
        return {};
    }
    // An occurrence of no length still takes a night.
    const core::Tick length = std::max<core::Tick>(duration.roughly().count(), 1);
    core::Pattern pattern{.clock = clock,
                          .known = core::knownFor(*clock, length),
                          .period = cycle->length.count(),
                          .hasExactLengths = duration.days == ical::Days(0),
                          .isFull = cycle->isExact};
    for (const ical::Seconds time : cycle->times) {
        pattern.slots.push_back({(time + shift).count(), (time + shift).count() + length});
    }
    if (shift == ical::Seconds(0)) {
        pattern.months = cycle->months;
        pattern.monthDays = cycle->monthDays;
    }
    if (measure == Measure::Nights) return core::patternOfDates(&pattern, site.offsets());
    return pattern;
}

class RepetitionRule final : public core::Rule {
public:
    RepetitionRule(ical::Repetition repetition, Measure measure,
                   std::shared_ptr<const core::SiteClock> clock)
        : repetition_(std::move(repetition)),
          measure_(measure),
          clock_(std::move(clock)),
          text_(std::string(measure == Measure::Nights ? nightsPrefix : "") + repetition_.text()),
          start_(measured({repetition_.start(), repetition_.start()}, measure_, *clock_).begin),
          pattern_(patternOf(repetition_, measure_, *clock_)) {}

    core::Intervals meeting(core::Interval span) const override {
        const core::Tick margin = measure_ == Measure::Nights ? 2 * core::oneDay : 0;
        std::vector<core::Interval> found;
        repetition_.forEach(periodOf({span.begin - margin, span.end + margin}),
                            [&](ical::Instant /*id*/, ical::Period period) {
                                const core::Interval occurrence =
                                    measured(period, measure_, *clock_);
                                if (occurrence.meets(span)) found.push_back(occurrence);
                                return found.size() < mostOccurrences;
                            });
        return core::Intervals(std::move(found));
    }
    core::Tick start() const override { return start_; }
    const std::string& text() const override { return text_; }
    const core::Pattern* pattern() const override { return pattern_ ? &*pattern_ : nullptr; }

private:
    ical::Repetition repetition_;
    Measure measure_;
    std::shared_ptr<const core::SiteClock> clock_;
    std::string text_;
    core::Tick start_;
    std::optional<core::Pattern> pattern_;
};

}  // namespace

struct SiteZone::Rules {
    ical::TextCache<core::Rule> cache{20'000, std::size_t{8} << 20U};
};

SiteZone::SiteZone(ical::ZonePtr zone)
    : zone_(std::move(zone)),
      clock_(std::make_shared<ZoneClock>(zone_)),
      rules_(std::make_shared<Rules>()) {}

core::Interval SiteZone::measure(ical::Period period, Measure measure) const {
    return measured(period, measure, *clock_);
}

std::shared_ptr<const core::Rule> SiteZone::ruleOf(const ical::Repetition& repetition,
                                                   Measure measure) const {
    return std::make_shared<RepetitionRule>(repetition, measure, clock_);
}

std::shared_ptr<const core::Rule> SiteZone::readRule(std::string_view text) const {
    return rules_->cache.get(text, [&] {
        if (text.starts_with(core::datesRulePrefix)) {
            return core::datesRule(readRule(text.substr(core::datesRulePrefix.size())), clock_);
        }
        const bool nights = text.starts_with(nightsPrefix);
        return ruleOf(ical::Repetition::fromText(text.substr(nights ? nightsPrefix.size() : 0)),
                      nights ? Measure::Nights : Measure::Instants);
    });
}

core::Tick wallOf(core::Tick instant, const ical::Zone& zone) {
    return zone.toWall(instantOf(instant)).time_since_epoch().count();
}

core::Tick instantAt(core::Tick wall, const ical::Zone& zone) {
    return tickOf(zone.toInstant(ical::WallTime(ical::Seconds(wall))));
}

core::Tick midnightOf(core::Tick wall) {
    return tickOf(ical::dayOf(ical::WallTime(ical::Seconds(wall))));
}

std::size_t weekdayOf(core::Tick wall) {
    return std::chrono::weekday(ical::dayOf(ical::WallTime(ical::Seconds(wall)))).iso_encoding() -
           1;
}

}  // namespace caviar::mapping
