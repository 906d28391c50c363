#pragma once

// For comparing two versions of a series, occurrence by occurrence.

#include <map>
#include <optional>
#include <set>
#include <vector>

#include "mapping/ical/object.h"

namespace caviar::mapping {

/// Finds occurrences by RECURRENCE-ID, in log n. The object must outlive what is found.
class OccurrenceIndex {
public:
    explicit OccurrenceIndex(const ical::Object& object);

    std::optional<ical::Occurrence> find(ical::Instant id) const;

private:
    std::map<ical::Instant, ical::Occurrence> listed_;
    ical::Timeline endless_;
};

/// All occurrences that are listed, and the first 50 of each endless part.
std::vector<ical::Occurrence> leadingOccurrences(const ical::Timeline& timeline);

/// Every instance that any of the objects lists, or leaves out of an endless part.
std::set<ical::Instant> instancesNamedIn(const std::vector<const ical::Object*>& objects);

/// The series as its rules define it, without EXDATEs and without overrides of single occurrences.
/// Changes to "this and all following" are removed too, unless `keepRanges` is set.
ical::Object withoutExceptions(const ical::Object& series, bool keepRanges,
                               const ical::ZonePtr& floating);

}  // namespace caviar::mapping
