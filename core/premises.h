#pragma once

#include <memory>
#include <string_view>

#include "core/times.h"

namespace caviar::core {

class Offsets;

/// The site's time zone: every session and every time falls on one date.
class SiteClock {
public:
    virtual ~SiteClock() = default;

    /// The date on which `instant` falls, as the tick of its midnight.
    virtual Tick dateOf(Tick instant) const = 0;
    /// The instant at which `date` begins.
    virtual Tick startOf(Tick date) const = 0;
    /// The same clock as a table (offsets.h). Without one, rules in dates have no pattern.
    virtual const Offsets* offsets() const { return nullptr; }
};

/// What is given about a site, and no operation changes.
class Premises {
public:
    virtual ~Premises() = default;

    virtual std::shared_ptr<const SiteClock> clock() const = 0;
    /// Of a dining room or a vehicle; 0 for one that the site does not have.
    virtual int seatsOf(std::string_view resource) const = 0;
};

/// The dates on which the sessions or journey times fall.
Dates datesOf(const Times& instants, const std::shared_ptr<const SiteClock>& clock);

/// Every instant of the dates.
Intervals instantsOn(const Intervals& dates, const SiteClock& clock);

/// The dates on which a rule has an occurrence. Its text is the rule's behind `datesRulePrefix`.
std::shared_ptr<const Rule> datesRule(std::shared_ptr<const Rule> rule,
                                      std::shared_ptr<const SiteClock> clock);

constexpr std::string_view datesRulePrefix = "dates of ";

}  // namespace caviar::core
