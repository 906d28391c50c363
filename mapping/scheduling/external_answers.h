#pragma once

// Writes a booking's result into an event that another CalDAV server stores and schedules.

#include "mapping/model/roster.h"
#include "mapping/text/words.h"

namespace caviar::mapping {

/// The answered event, with SCHEDULE-AGENT=CLIENT for each resource and each refused visitor, so
/// that the other server neither invites them nor resets their answers (RFC 6638, 7.1).
std::string forOtherServer(ical::Component calendar, const Recognise& recognise);

/// Undoes that: removes the marks, and restores each refused visitor's line.
ical::Component withoutAnswers(ical::Component calendar);

/// The event with every resource declined, and the reason in its title.
ical::Component refusedWhole(ical::Component calendar, std::string reason,
                             const Recognise& recognise, const Words& say = Words::english());

/// The titles and the resources' answers, for comparison. Servers may rewrite everything else.
std::multiset<std::string> answersIn(const ical::Component& calendar, const Recognise& recognise);

}  // namespace caviar::mapping
