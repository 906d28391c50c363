#pragma once

// A file may have several entries with one UID and no RECURRENCE-ID. In a file that was appended
// to, they are revisions of one event. In a programme, they are the sessions of one item.

#include "mapping/ical/splitter.h"
#include "mapping/ical/zone.h"

namespace caviar::ical {

/// Sorts the entries of one UID into objects, and drops revisions that a later one replaces.
/// They are sessions if two have the same SEQUENCE and different starts. The earliest session keeps
/// the UID, and each other one has its start added to it.
std::vector<std::vector<Splitter::Entry>> sessionsIn(std::vector<Splitter::Entry> entries);

/// An override that does not count, although no later revision replaces it.
struct RivalOverride {
    Component entry;
    std::string reason;
};

/// Of the overrides of one instance that share the highest SEQUENCE, all but the last.
/// Throws Invalid.
std::vector<RivalOverride> rivalOverridesIn(const Component& calendar, const ZonePtr& floating);

}  // namespace caviar::ical
