#pragma once

// A room's calendar has only that room's share of a meeting, and loses what the room declines. So
// the event that is booked is that share together with what the stored booking has for others.

#include "bridge/connectors/workspace/stored_meeting.h"

namespace caviar::workspace {

/// What one room's calendar says of a meeting.
struct Share {
    const config::Resource& room;
    const Meeting* meeting = nullptr;  ///< Both are null if the calendar no longer has it.
    const ical::Object* event = nullptr;
};

struct Merged {
    ical::Object event;
    /// Dates that the room's calendar no longer has, because the room gave them up or they are
    /// over.
    std::set<ical::Instant> keptDates{};
};

/// Empty if no room wants the meeting any more. `stored` is null for a new one. Throws
/// ical::Invalid.
std::optional<Merged> merge(const service::Transaction& tx, const Share& share,
                            const StoredMeeting* stored);

/// Whether two versions have their series, or their only occurrence, at the same times.
bool haveSameSeries(const ical::Object& a, const ical::Object& b, const ical::ZonePtr& zone);

}  // namespace caviar::workspace
