#pragma once

#include "bridge/connectors/connector.h"

namespace caviar::remote {

/// One for each `[[source]]`.
service::Connectors sourceConnectors(const service::ConnectorContext& context);

/// Logs each source that still holds bookings, but is no longer configured.
void warnOfDroppedSources(service::Session& session);

}  // namespace caviar::remote
