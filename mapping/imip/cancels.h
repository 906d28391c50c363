#pragma once

// Whom a CANCEL takes off an event.

#include "mapping/imip/recipients.h"

namespace caviar::mapping {

/// Marks a CANCEL that the server made, not the organizer: see Thread::decline.
constexpr const char* declineLine = "X-CAVIAR-DECLINE";

/// Whether the CANCEL is such a one, for that version of an occurrence.
bool isDeclineOf(const ical::Component& cancel, const ical::Component& request);

/// A CANCEL is for those whom it lists, or else for all (RFC 5546, 3.2.5). Outlook also writes
/// STATUS:CANCELLED when it only takes someone off.
void applyCancel(const ical::Component& cancel, ical::Component& entry);

/// A CANCEL for one date no longer counts for a resource that was added to the series afterwards.
std::optional<ical::Component> withoutRejoined(ical::Component cancel,
                                               const Recipients& recipients);

/// Limits a CANCEL that came with a REQUEST of the same SEQUENCE, as part of one change. It does
/// not apply to a room whose address has merely changed. If it was sent only to rooms that the
/// REQUEST omits, it applies only to those, even if it repeats the old guest list.
std::optional<ical::Component> narrowed(ical::Component cancel, const ical::Component& request);

/// Whether the CANCEL is for everyone, or for one of the message's resources.
bool concerns(const ical::Component& cancel, const Message& message);

}  // namespace caviar::mapping
