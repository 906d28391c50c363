#pragma once

// What the participants of an event get to see of it (RFC 5546, RFC 6638).

#include <functional>

#include "mapping/ical/date_time.h"
#include "mapping/model/roster.h"

namespace caviar::mapping {

/// RFC 6638, 3.2.9.
namespace status {
constexpr std::string_view pending = "1.0";
constexpr std::string_view sent = "1.1";
constexpr std::string_view delivered = "1.2";
constexpr std::string_view answered = "2.0";
constexpr std::string_view unknownUser = "3.7";
constexpr std::string_view undeliverable = "5.1";
constexpr std::string_view noWayToDeliver = "5.2";
constexpr std::string_view rejected = "5.3";
}  // namespace status

/// Whether the server, and not the client, is to tell this attendee (RFC 6638, 7.1).
bool isScheduledByServer(const ical::Property& person);

/// Whether the organizer's event says that this attendee has been invited.
bool wasDelivered(const ical::Property& person);

/// The event without the organizer's private parts: alarms, marks and scheduling parameters.
ical::Component forOthers(ical::Component calendar);

/// Undoes `forOthers` on an edited copy, taking those parts from the organizer's `original`.
ical::Component forOrganizer(ical::Component copy, const ical::Component& original);

/// The part of an event whose entries satisfy `takesPart`; empty if none does. The other
/// occurrences of a series are excluded, and nothing of them but their times remains.
std::optional<ical::Component> partOf(const ical::Component& calendar,
                                      const std::function<bool(const ical::Component&)>& takesPart);

/// A scheduling message of that METHOD.
ical::Component messageOf(ical::Component calendar, std::string_view method, ical::Instant now);

/// The event with every entry cancelled, and a higher SEQUENCE.
ical::Component cancelled(ical::Component calendar);

/// The REPLY of one attendee, from the entries that list them.
ical::Component replyOf(const ical::Component& calendar, std::string_view address,
                        std::string_view comment, ical::Instant now);

}  // namespace caviar::mapping
