#pragma once

#include "bridge/store/database.h"
#include "core/noticeboard.h"

namespace caviar::store {

/// Random, and new with each change to the notices.
std::string noticesVersion(Database& database);
void touchNotices(Database& database);

core::Notices readNotices(Database& database);

/// Writes the parts that differ.
void writeNotices(Database& database, const core::Notices& before, const core::Notices& after);

}  // namespace caviar::store
