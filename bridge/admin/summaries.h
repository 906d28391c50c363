#pragma once

#include "bridge/booking/session.h"

namespace caviar::service {

/// Mails each person one list of the outcomes that wait for them (see Told::inSummary). It waits a
/// quarter of an hour for more to gather, and writes at most once an hour.
void sendSummaries(Session& session);

}  // namespace caviar::service
