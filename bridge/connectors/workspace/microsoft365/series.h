#pragma once

// Graph's series as entries: a rule, with the dates that differ from it.

#include <map>

#include "bridge/connectors/workspace/microsoft365/events.h"

namespace caviar::workspace::graph {

/// The RRULE for a patternedRecurrence; empty if it is of an unknown type. `zone` is null for an
/// all-day series.
std::string ruleOf(const Json& recurrence, const ical::Zone* zone);

struct Series {
    std::vector<Entry> entries;  ///< The master, and then its changed dates.
    /// The id of each occurrence in the view, by the start that the rule gives it.
    std::map<ical::Instant, std::string> occurrenceIds{};
    /// The rule has dates in the window, but the view has none: it may have been deleted.
    bool isAbsent = false;
};

/// `seen` are the series' events in a view of the window, and any others that were read. Within
/// the window they count for more than the rule. Empty if the master's times cannot be read.
std::optional<Series> seriesOf(const Json& master, const std::vector<Json>& seen,
                               ical::Period window, const ical::ZonePtr& site);

}  // namespace caviar::workspace::graph
