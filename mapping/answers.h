#pragma once

// The PARTSTAT of colleagues: how their answers reach the organizer's event, and stay there.

#include "mapping/roster.h"

namespace caviar::mapping {

/// Whether an ATTENDEE's answer is kept by the server, and not by the organizer's client.
using AnswersHere = std::function<bool(const ical::Property& sent, const ical::Property& stored)>;

/// The organizer's new version with the answers that the stored one has, since their client may
/// not have seen them (RFC 6638, 3.2.10). Where the time has changed, everyone is asked again.
ical::Component withStoredAnswers(const ical::Object& sent, const ical::Object& stored,
                                  const AnswersHere& answersHere);

/// The organizer's event with what an attendee changed between two versions of their copy: their
/// PARTSTAT, for the series or for single occurrences, and occurrences that they deleted. `after`
/// is null if they deleted the copy. Empty if there is no news.
std::optional<ical::Component> withReply(const ical::Object& event, std::string_view address,
                                         const ical::Object& before, const ical::Object* after,
                                         const ical::ZonePtr& floating);

/// The same for PARTSTATs by instance. The one without an instance is for every occurrence.
std::optional<ical::Component> withAnswers(
    const ical::Object& event, std::string_view address,
    const std::map<std::optional<ical::Instant>, std::string>& partstats,
    const ical::ZonePtr& floating);

/// Whether an attendee's copy has an occurrence at a time that the event does not have it at.
bool movesAnything(const ical::Object& copy, const ical::Object& event);

/// An attendee's copy, with the answers that the others have given in `event` since. Whatever else
/// the attendee has made of their copy stays.
ical::Component withOthersAnswers(const ical::Object& copy, const ical::Object& event,
                                  std::string_view address);

}  // namespace caviar::mapping
