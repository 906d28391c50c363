#pragma once

// The entries of a room's calendar, grouped into meetings and written as iCalendar.

#include <map>

#include "bridge/connectors/workspace/room_calendar.h"
#include "bridge/site/transaction.h"

namespace caviar::workspace {

/// What one room's calendar has of one organizer's meeting.
struct Meeting {
    std::string key;  ///< A hash of its organizer and UID.
    /// The series or single event first, if the room has it. Not all of them are cancelled.
    std::vector<Entry> entries;

    /// The first entry that is not cancelled.
    const Entry& main() const;
    /// What must be asked for by id, once the meeting is outside the window. One on each line.
    std::string ids() const;
    /// Equal for two versions that would be judged alike.
    std::string digest() const;
};

/// Whether the entry is one date of a series.
bool isDate(const Entry& entry);

struct Meetings {
    std::vector<Meeting> live;          ///< In the order of their arrival.
    std::set<std::string> cancelled{};  ///< The keys of those that the calendar shows as cancelled.
};

/// `entries` must not include our own appointments.
Meetings meetingsAmong(std::vector<Entry> entries, const service::SiteConfig& config,
                       const config::Resource& room);

/// The meeting as its organizer's event. It invites the room, and no other connected room, since
/// each of those takes part through its own calendar. Throws ical::Invalid.
ical::Object eventOf(const service::Transaction& tx, const Meeting& meeting,
                     const config::Resource& room);

/// The same, with the other connected resources of the room's kind that the meeting lists. Guests
/// are shared out among hotel rooms or vehicles, so one of those cannot be judged alone.
ical::Object eventWithCompanions(const service::Transaction& tx, const Meeting& meeting,
                                 const config::Resource& room);

/// The time that is compared and mirrored: from yesterday to a year ahead.
ical::Period windowAt(ical::Instant now);

/// The entry's RECURRENCE-ID as an instance of that event; empty if it is not a date.
std::optional<ical::Instant> dateOf(const Entry& entry, const ical::Object& event,
                                    const ical::ZonePtr& zone);

}  // namespace caviar::workspace
