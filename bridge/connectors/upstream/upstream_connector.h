#pragma once

#include "bridge/connectors/connector.h"
#include "bridge/connectors/upstream/upstream.h"

namespace caviar::remote {

/// Follows the changes that are made on the upstream itself, if the site has one.
service::Connectors upstreamConnectors(const service::ConnectorContext& context,
                                       Upstream& upstream);

}  // namespace caviar::remote
