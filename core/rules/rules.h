#pragma once

// Each rule is a function of its own, which returns the times that it objects to.

#include <functional>

#include "core/premises.h"
#include "core/rules/policy.h"

namespace caviar::core {

/// The instant at which the site's clocks show a time.
using InstantAt = std::function<Tick(Tick wall)>;

/// The first instant at which an occurrence may no longer begin: the end of the last date.
Tick horizonOf(Tick now, Tick days, const SiteClock& clock);
/// too-far-ahead.
Intervals tooFarAhead(const std::vector<Interval>& occurrences, Tick horizon);

/// too-soon. The present minute counts as now.
Intervals tooSoon(const Intervals& times, Tick now, Tick notice);

/// too-short and too-long, by the time that passes and not by the wall clock.
Intervals tooShort(const std::vector<Interval>& occurrences, Tick shortest);
Intervals tooLong(const std::vector<Interval>& occurrences, Tick longest);

/// outside-hours.
Intervals outsideHours(const Intervals& times, const Intervals& hours, const SiteClock& clock,
                       const InstantAt& instantAt);
/// The part of `spans` outside which `times` certainly keeps the hours. It follows from the rules'
/// patterns, so no occurrence is listed.
Intervals whereMayLeaveHours(const Times& times, const Intervals& spans, const Intervals& hours,
                             const SiteClock& clock);
/// outside-hours for holidays, and closed for closures.
Intervals onDates(const Intervals& times, const Times& dates, const SiteClock& clock);

/// not-allowed. `names` are all by which the organizer is known.
bool mayBook(const std::vector<std::string>& bookers, const std::vector<std::string>& names);

/// too-many-people. A meeting that was too large before the rule may stay so at its old times.
bool hasTooManyPeople(int people, int peopleBefore, bool addsTime, int seats);

/// over-quota: the weeks, from Monday, in which a booking grows and takes its organizer over the
/// quota. `others` are the times of their other bookings.
Intervals overQuota(const Intervals& wanted, const Intervals& held, const Intervals& others,
                    Tick quota, const SiteClock& clock);

/// A quick test before `overQuota`. True means that `wanted` and `others` together certainly keep
/// the quota in each week of `span`; false means that their occurrences must be counted.
bool isPlainlyWithinQuota(const Times& wanted, const Times& others, Interval span, Tick quota,
                          const SiteClock& clock);

/// Whether a series is accepted without the occurrences that clash. Each limit that is given must
/// be kept, and something must be left.
bool toleratesClashes(const Policy& policy, std::size_t clashes, std::size_t occurrences);

}  // namespace caviar::core
