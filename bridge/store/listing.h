#pragma once

// Reads that many clients repeat, from memory where it is known to be current. All are thread-safe.
// `database` must be a snapshot: a revision that may yet be undone must not be remembered.

#include <functional>

#include "bridge/store/objects.h"

namespace caviar::store {

/// Visits a calendar's objects in the order in which they last changed. The next call reads only
/// the changes since this one.
void forEachListed(Database& database, const Calendar& calendar,
                   const std::function<void(const Record&)>& visit);

/// Visits the object of that name, if there is one.
void findListed(Database& database, const Calendar& calendar, std::string_view name,
                const std::function<void(const Record&)>& visit);

/// `version` must differ whenever the object's text does, as its tag does.
std::string recallData(Database& database, ObjectId id, std::string_view version);

}  // namespace caviar::store
