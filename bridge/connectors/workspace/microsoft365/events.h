#pragma once

// Graph's events as entries.

#include "bridge/connectors/workspace/json.h"
#include "bridge/connectors/workspace/room_calendar.h"
#include "mapping/ical/zone.h"

namespace caviar::workspace::graph {

/// The properties that are read, for $select.
constexpr const char* eventProperties =
    "id,type,seriesMasterId,iCalUId,transactionId,subject,body,start,end,originalStart,"
    "originalStartTimeZone,isAllDay,isCancelled,isOrganizer,organizer,attendees,responseStatus,"
    "responseRequested,sensitivity,showAs,recurrence,changeKey,createdDateTime";

/// The UID that the organizer's mail has for the event with this iCalUId, or for its series.
std::string uidIn(const std::string& iCalUId);

/// When an event takes place. All-day events have their dates in the site's zone.
struct Span {
    ical::Period period;
    bool isAllDay = false;
};

/// Empty if the event has no times that can be read.
std::optional<Span> spanOf(const Json& event, const ical::Zone& site);

/// The start that its series gave an occurrence; empty if the event does not say.
std::optional<ical::Instant> originalStartOf(const Json& event);
/// The date of that, from the occurrence's other ids.
std::optional<ical::Day> originalDateOf(const Json& event);
/// The date at the end of a text such as OID.MASTER.2030-05-07.
std::optional<ical::Day> dateAtEndOf(const std::string& text);
/// Graph gives an all-day event's midnight in any zone.
ical::Day nearestDate(ical::WallTime time);

/// A DATE in the site's zone, or a DATE-TIME in UTC.
ical::Property timeLine(std::string name, ical::Instant time, bool isDate, const ical::Zone& site);

/// The entry has only DTSTART and DTEND. What the event lacks is taken from `series`.
Entry entryOf(const Json& event, const Span& span, const ical::Zone& site, const Json& series = {});

/// An event that is not part of a series that the room has. It may be one date of a series.
Entry singleEntryOf(const Json& event, const Span& span, const ical::Zone& site);

}  // namespace caviar::workspace::graph
