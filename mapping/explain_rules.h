#pragma once

#include "mapping/claims.h"
#include "mapping/venue.h"

namespace caviar::mapping {

/// What a site's rule asks, and where the booking misses it. Empty for any other refusal.
/// A refusal's obstacle is a closure's reason, a headcount, the last date, or the hours had
/// already.
std::string ruleWords(const Venue& venue, const Denial& denial);

}  // namespace caviar::mapping
