#pragma once

#include "bridge/connectors/connector.h"
#include "bridge/connectors/upstream/upstream.h"

namespace caviar::app {

/// All that the configuration switches on.
service::Connectors connectorsOf(const service::ConnectorContext& context,
                                 remote::Upstream& upstream);
service::Notifiers notifiersOf(const service::ConnectorContext& context);

}  // namespace caviar::app
