#pragma once

// Conversions between iCalendar's time types and those of core.

#include "core/premises.h"
#include "mapping/ical/repetition.h"

namespace caviar::mapping {

inline core::Tick tickOf(ical::Instant instant) {
    return instant.time_since_epoch().count();
}
inline core::Tick tickOf(ical::Day day) {
    return ical::WallTime(day).time_since_epoch().count();
}
inline ical::Instant instantOf(core::Tick tick) {
    return ical::Instant(ical::Seconds(tick));
}
inline core::Interval intervalOf(ical::Period period) {
    return {tickOf(period.begin), tickOf(period.end)};
}
inline ical::Period periodOf(core::Interval span) {
    return {instantOf(span.begin), instantOf(span.end)};
}

/// The unit in which an occurrence is measured.
enum class Measure : std::uint8_t { Instants, Nights };

/// The site's time zone, and the rules of endless series as core sees them. Thread-safe.
class SiteZone {
public:
    explicit SiteZone(ical::ZonePtr zone);

    const ical::ZonePtr& zone() const { return zone_; }
    const std::shared_ptr<const core::SiteClock>& clock() const { return clock_; }

    /// Converts a period to that unit. Nights run from the start date to the day before the end
    /// date, and there is at least one.
    core::Interval measure(ical::Period period, Measure measure) const;

    std::shared_ptr<const core::Rule> ruleOf(const ical::Repetition& repetition,
                                             Measure measure) const;
    /// Parses a rule from the text that a ledger stored. Throws ical::Invalid.
    std::shared_ptr<const core::Rule> readRule(std::string_view text) const;

private:
    struct Rules;

    ical::ZonePtr zone_;
    std::shared_ptr<const core::SiteClock> clock_;
    std::shared_ptr<Rules> rules_;
};

/// These convert between an instant and the zone's wall-clock time.
core::Tick wallOf(core::Tick instant, const ical::Zone& zone);
core::Tick instantAt(core::Tick wall, const ical::Zone& zone);
core::Tick midnightOf(core::Tick wall);
/// Monday is 0.
std::size_t weekdayOf(core::Tick wall);

}  // namespace caviar::mapping
