#pragma once

#include "bridge/connectors/connector.h"

namespace caviar::workspace {

/// One for Microsoft 365 and one for Google Workspace, if any room is there.
service::Connectors workspaceConnectors(const service::ConnectorContext& context);

}  // namespace caviar::workspace
