#pragma once

#include <set>

#include "bridge/store/events/objects.h"
#include "core/intervals.h"
#include "mapping/ical/free_busy.h"

namespace caviar::store {

/// When an event happens, as the index has it.
struct Timetable {
    std::set<std::pair<ical::Period, ical::Busy>> listed;
    std::set<std::string> rules;  ///< Repetition::text() of each endless part.

    bool operator==(const Timetable&) const = default;
};

/// One row of the index.
struct IndexEntry {
    ObjectId object = ObjectId::None;
    core::Interval time;  ///< Of a listed occurrence.
    std::string rule;     ///< Of an endless part, and otherwise empty.
};

/// The index by time, so that a query reads no event outside its answer.
class Occurrences {
public:
    explicit Occurrences(Database& database) : database_(database) {}

    void write(const Record& record, const Timetable& timetable);
    Timetable of(const Record& record) const;

    /// The events that have a listed occurrence in the range, in the order of their ids.
    std::vector<Record> eventsIn(CalendarId calendar, ical::Period range,
                                 ObjectId after = ObjectId::None,
                                 std::int64_t most = INT64_MAX) const;
    std::vector<ical::BusyTime> busyIn(CalendarId calendar, ical::Period range) const;
    /// The events whose endless rule has an instance in the range. It may be an excluded one.
    std::vector<Record> endlessIn(CalendarId calendar, ical::Period range) const;

    /// The results of both `eventsIn` and `endlessIn`. An event may appear twice.
    std::vector<Record> allIn(CalendarId calendar, ical::Period range) const;
    /// One owner's listed occurrences in the range, and all their rules. It leaves out slips, and
    /// the event `apartFrom` with its copies.
    std::vector<IndexEntry> ofOwner(CalendarId calendar, ical::Period range, std::string_view owner,
                                    ObjectId apartFrom) const;
    /// The owner's bookings that have not ended by then.
    std::vector<Record> bookingsAfter(std::string_view owner, ical::Instant time) const;
    /// When the last event ends, which may be never. Empty if there is none.
    std::optional<core::Tick> lastEnd(CalendarId calendar) const;

private:
    /// Erases the listed occurrences that are not wanted. Those that it returns need no insert.
    Timetable eraseAllBut(const Record& record, const Timetable& wanted);

    Database& database_;
};

}  // namespace caviar::store
