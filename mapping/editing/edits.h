#pragma once

// Events as the site's own pages and displays make and change them.

#include "mapping/model/roster.h"

namespace caviar::mapping {

struct Draft {
    std::string uid;
    std::string title;
    ical::Period time;
    Party organizer{};
    std::vector<Party> invited{};
    std::string description{};
    bool isPrivate = false;
    bool wholeDays = false;
    std::string rule{};
};

/// Writes the times in the site's zone, so that clients show that zone and a series keeps its hour.
ical::Component eventFrom(const Draft& draft, const ical::ZonePtr& zone, ical::Instant now);

/// Moves one occurrence to other times, adding an override if the event is a series. `more` may
/// change the occurrence's entry further.
ical::Component withTimes(const ical::Object& event, const ical::Occurrence& occurrence,
                          ical::Period time, const ical::ZonePtr& floating, ical::Instant now,
                          const std::function<void(ical::Component&)>& more = {});

/// Removes one occurrence. Empty if it is the event's only one.
std::optional<ical::Component> withoutOccurrence(const ical::Object& event,
                                                 const ical::Occurrence& occurrence,
                                                 const ical::ZonePtr& floating, ical::Instant now);

/// The series without the occurrences that begin at that time or later. Empty if none would be
/// left, or it does not follow one plain rule.
std::optional<ical::Component> endedBefore(const ical::Object& event, ical::Instant time,
                                           const ical::ZonePtr& floating);

struct Singled {
    ical::Component calendar;
    std::vector<std::string> instances;  ///< The RECURRENCE-ID of each, as written.
};

/// The series with an entry of its own for each of the occurrences. Empty if one of them begins a
/// change to all that follow.
std::optional<Singled> singleOut(const ical::Object& event,
                                 const std::vector<ical::Occurrence>& occurrences,
                                 const ical::ZonePtr& floating);

/// Sets the STATUS of each entry that is not cancelled.
ical::Component withStatus(ical::Component calendar, const std::string& status);

}  // namespace caviar::mapping
