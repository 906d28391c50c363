#pragma once

#include "bridge/site/events/revision.h"

namespace caviar::service {

/// Checks a new version before the rules and laws do: for a duplicate meeting, and for a stale copy
/// that names a removed visitor. Throws ical::Invalid if the event exceeds a limit.
[[nodiscard]] std::optional<Error> checkNewVersion(const Transaction& tx, const Revision& revision,
                                                   const mapping::Roster& roster);

}  // namespace caviar::service
