#pragma once

// Caches for reads that many clients repeat. All are thread-safe. `database` must be a snapshot, so
// that a revision which may still be rolled back is never cached.

#include <functional>

#include "bridge/store/events/objects.h"

namespace caviar::store {

/// Visits a calendar's objects in the order in which they last changed. The next call reads only
/// the changes since this one.
void forEachListed(Database& database, const Calendar& calendar,
                   const std::function<void(const Record&)>& visit);

/// The first objects that have changed since that revision, in the order in which they did.
std::vector<Record> changedSince(Database& database, CalendarId calendar, std::int64_t revision,
                                 std::int64_t most);

/// Visits the object of that name, if there is one.
void findListed(Database& database, const Calendar& calendar, std::string_view name,
                const std::function<void(const Record&)>& visit);

/// Returns the object's text, from the cache if possible. `version` must change whenever the text
/// does, as its tag does.
std::string recallData(Database& database, ObjectId id, std::string_view version);
/// Reads the text ahead, unless `recallData` has it.
void readDataAhead(Database& database, ObjectId id, std::string_view version);

}  // namespace caviar::store
