#pragma once

// Keeps track of the rooms that cannot be read or written, and tells the administrators.

#include "bridge/booking/session.h"
#include "bridge/connectors/workspace/fault.h"

namespace caviar::workspace {

/// Call this after each poll. It writes only when an outage begins, ends or has another cause.
void noteOutage(service::Session& session, const config::Resource& room,
                const std::optional<Fault>& fault);

/// Once one of the rooms has been failing for that long, sends one mail about all that are failing.
/// Each outage is reported once.
void reportOutages(service::Session& session, const std::vector<const config::Resource*>& rooms,
                   std::chrono::seconds patience);

}  // namespace caviar::workspace
