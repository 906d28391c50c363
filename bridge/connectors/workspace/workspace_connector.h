#pragma once

#include "bridge/connectors/connector.h"

namespace caviar::workspace {

/// One for Microsoft 365 and one for Google Workspace, if any room is there.
service::Connectors workspaceConnectors(const service::ConnectorContext& context);

/// Call this when a server takes up a configuration. If a room that has left it comes back, what it
/// has accepted meanwhile is then taken over, and not judged.
void forgetUnconnectedRooms(service::Session& session);

}  // namespace caviar::workspace
