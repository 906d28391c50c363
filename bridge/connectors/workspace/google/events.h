#pragma once

#include <map>

#include "bridge/connectors/workspace/json.h"
#include "bridge/connectors/workspace/room_calendar.h"
#include "mapping/ical/zone.h"

namespace caviar::workspace {

/// What is known of a Google calendar: its whole list of events, and the changes since.
class GoogleEvents {
public:
    /// `zone` is for dates, and for a series that names none.
    GoogleEvents(std::string calendarId, ical::ZonePtr zone)
        : calendarId_(std::move(calendarId)), zone_(std::move(zone)) {}

    /// `items` are the events of all the pages of one list.
    void apply(const std::vector<Json>& items);
    void clear() { events_.clear(); }

    /// Returns what the query asks for, and forgets the single events that are over.
    std::vector<Entry> entriesFor(const Query& query);

private:
    struct Event {
        Entry entry;
        std::string seriesId;  ///< Of a changed or cancelled date; else empty.
        ical::Instant end;     ///< Of its last occurrence.
    };

    Event eventOf(const Json& item) const;
    const Event* seriesOf(const Event& event) const;

    std::string calendarId_;
    ical::ZonePtr zone_;
    std::map<std::string, Event> events_;  ///< By id.
};

/// Whether the entry's start, or its original start, is a date without a time.
bool isAllDay(const Entry& entry);

}  // namespace caviar::workspace
