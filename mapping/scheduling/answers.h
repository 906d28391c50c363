#pragma once

// The PARTSTAT of colleagues: how their answers reach the organizer's event and each other's
// copies.

#include "mapping/model/roster.h"

namespace caviar::mapping {

/// The PARTSTAT of that attendee; empty if the entry does not list them.
std::string answerIn(const ical::Component& entry, std::string_view address);

/// Whether an occurrence that an attendee's copy lacks counts as deleted. In a series that is done
/// by EXDATE, not by a change to the whole.
bool deletesOccurrences(const ical::Object& copy);

/// An attendee's first answer to a series also goes for the unanswered overrides that differ from
/// it only in people's answers and alarms. Returns their copy with that; empty if there are none.
std::optional<ical::Component> withSeriesAnswer(const ical::Object& before,
                                                const ical::Object& after, std::string_view address,
                                                const ical::ZonePtr& floating);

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
