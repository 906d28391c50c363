#pragma once

// The settings that an attendee may change in their copy, and that survive the organizer's updates
// (RFC 6638, 3.2.2.1 and 4.1).

#include <functional>
#include <string>

#include "mapping/ical/object.h"

namespace caviar::mapping {

/// Reads the attendee's PARTSTAT in an entry; empty if it does not list them.
using OwnAnswer = std::function<std::string(const ical::Component& entry)>;

struct OwnAnswers {
    OwnAnswer inInvitation;
    OwnAnswer inFormer;
};

/// An updated invitation with the alarms, TRANSP, CATEGORIES and COLOR that the attendee gave their
/// copy or one date of it. Dates that they deleted stay deleted until they are asked about them
/// again. `former` is the invitation that the copy was made from, or null if that is not known.
ical::Component withOwnSettings(const ical::Object& invitation, const ical::Object& copy,
                                const ical::Object* former, const OwnAnswers& answers,
                                const ical::ZonePtr& floating);

}  // namespace caviar::mapping
