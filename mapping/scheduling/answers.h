#pragma once

// The PARTSTAT of colleagues: how their answers reach the organizer's event and each other's
// copies.

#include "mapping/model/roster.h"

namespace caviar::mapping {

/// The PARTSTAT of that attendee; empty if the entry does not list them.
std::string answerIn(const ical::Component& entry, std::string_view address);

/// Whether an occurrence that is missing from an attendee's copy counts as deleted. In a series,
/// dates are deleted by EXDATE, not by a change to the whole series.
bool deletesOccurrences(const ical::Object& copy);

/// Extends an attendee's first answer to a series to the unanswered overrides that differ from it
/// only in answers and alarms. Returns the updated copy, or nothing if there is no such override.
std::optional<ical::Component> withSeriesAnswer(const ical::Object& before,
                                                const ical::Object& after, std::string_view address,
                                                const ical::ZonePtr& floating);

/// Applies to the organizer's event what an attendee changed between two versions of their copy:
/// their PARTSTAT, for the series or for single occurrences, and occurrences that they deleted.
/// `after` is null if they deleted the copy. Empty if the event does not change.
std::optional<ical::Component> withReply(const ical::Object& event, std::string_view address,
                                         const ical::Object& before, const ical::Object* after,
                                         const ical::ZonePtr& floating);

/// Like `withReply`, given a PARTSTAT for each instance. The empty key means every occurrence.
std::optional<ical::Component> withAnswers(
    const ical::Object& event, std::string_view address,
    const std::map<std::optional<ical::Instant>, std::string>& partstats,
    const ical::ZonePtr& floating);

/// Whether an attendee's copy has an occurrence at a time when the event has none.
bool movesAnything(const ical::Object& copy, const ical::Object& event);

/// Updates an attendee's copy with the other attendees' answers from `event`. The attendee's own
/// changes to the copy are kept.
ical::Component withOthersAnswers(const ical::Object& copy, const ical::Object& event,
                                  std::string_view address);

}  // namespace caviar::mapping
