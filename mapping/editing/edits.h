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

/// In the site's zone, so that clients show it there and a series keeps its hour.
ical::Component eventFrom(const Draft& draft, const ical::ZonePtr& zone, ical::Instant now);

/// The event with one occurrence at other times, which in a series takes an override. `more` may
/// change its entry further.
ical::Component withTimes(const ical::Object& event, const ical::Occurrence& occurrence,
                          ical::Period time, const ical::ZonePtr& floating, ical::Instant now,
                          const std::function<void(ical::Component&)>& more = {});

/// Empty if that is all that the event has.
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

/// For each entry that is not cancelled.
ical::Component withStatus(ical::Component calendar, const std::string& status);

}  // namespace caviar::mapping
