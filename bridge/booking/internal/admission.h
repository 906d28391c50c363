#pragma once

#include "bridge/site/revision.h"

namespace caviar::service {

/// What keeps a fresh version from being judged at all. Throws ical::Invalid past a limit.
[[nodiscard]] std::optional<Error> admit(const Transaction& tx, const Revision& revision,
                                         const mapping::Roster& roster);

}  // namespace caviar::service
