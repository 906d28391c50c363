#pragma once

// Rules that count in another calendar, or that move a missing date (RFC 7529). libical finds their
// days, with the calendars of ICU.

#include <memory>
#include <vector>

#include "mapping/ical/rule.h"

namespace caviar::ical {

/// The days that a rule with a `scale` yields from `first` to the end of 2099, in order. COUNT and
/// UNTIL are left to the caller. Throws Invalid for a rule that libical gets wrong, or that it
/// could search for long.
std::shared_ptr<const std::vector<Day>> daysInScale(const Rule& rule, Day first);

}  // namespace caviar::ical
