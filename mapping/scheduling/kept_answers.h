#pragma once

// An organizer's save changes nobody's answer, except to ask for it again (RFC 6638, 3.2.1, 3.2.8
// and 3.2.10).

#include <functional>

#include "mapping/ical/object.h"

namespace caviar::mapping {

struct AnswerRules {
    /// Whether an ATTENDEE's answer is kept by the server, and not by the organizer's client.
    /// `stored` is null for someone whom the server has not invited yet.
    std::function<bool(const ical::Property& sent, const ical::Property* stored)> answersHere;
    /// Whether the client has seen the stored answers, so that its NEEDS-ACTION is deliberate.
    bool seen = false;
    ical::ZonePtr floating;
};

/// Copies the stored answers into the organizer's new version, including answers for single
/// occurrences that the client does not know about. Where the time has changed, everyone is asked
/// again. An attendee whom the organizer asks again gets SCHEDULE-FORCE-SEND. `stored` may be null.
ical::Component withStoredAnswers(const ical::Object& sent, const ical::Object* stored,
                                  const AnswerRules& rules);

}  // namespace caviar::mapping
