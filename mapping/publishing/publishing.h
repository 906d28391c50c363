#pragma once

// Events as a feed gives them: for readers that only subscribe, and may be anywhere.

#include "mapping/model/claims.h"

namespace caviar::mapping {

/// The event with only the properties that every reader knows, written one way: IANA zone names,
/// no floating times, one end, no repeated or empty rule, and a DTSTAMP.
ical::Component normalised(const ical::Object& event, const ical::ZonePtr& floating,
                           ical::Instant modified);

}  // namespace caviar::mapping
