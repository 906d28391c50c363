#pragma once

#include "mapping/booking/venue.h"
#include "mapping/model/claims.h"

namespace caviar::mapping {

/// What a site's rule asks, and where the booking misses it. Empty for any other refusal.
/// The refusal's obstacle has the rule's detail in words, such as the opening hours or a reason.
std::string ruleWords(const Venue& venue, const Denial& denial);

}  // namespace caviar::mapping
