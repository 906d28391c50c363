#pragma once

// A file may have several entries with one UID and no RECURRENCE-ID. One that was appended to has
// the revisions of an event. A programme has the sessions of one item.

#include "mapping/ical/splitter.h"

namespace caviar::ical {

/// Sorts the entries of one UID into objects, and drops revisions that a later one replaces.
/// They are sessions if two have the same SEQUENCE and different starts. The earliest session keeps
/// the UID, and each other one has its start added to it.
std::vector<std::vector<Splitter::Entry>> sessionsIn(std::vector<Splitter::Entry> entries);

}  // namespace caviar::ical
