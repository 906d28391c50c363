#pragma once

#include "caldav/backend/types.h"
#include "mapping/ical/component.h"

namespace caviar::caldav {

constexpr std::string_view cardSuffix = ".vcf";
constexpr std::string_view cardType = "text/vcard; charset=utf-8";

/// A principal as a vCard 3.0. The details are in the name, since that is all that Thunderbird
/// shows as it completes an attendee.
ical::Component cardOf(const Principal& principal);

std::string cardTag(const Principal& principal);

}  // namespace caviar::caldav
