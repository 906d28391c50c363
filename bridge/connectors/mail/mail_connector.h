#pragma once

#include "bridge/connectors/connector.h"

namespace caviar::mail {

/// The reader of the IMAP mailbox, if the site has one. LMTP needs none: see Listener.
service::Connectors mailboxConnectors(const service::ConnectorContext& context);

/// The sender of the mail queue, if the site has mail.
service::Notifiers mailNotifiers(const service::ConnectorContext& context);

}  // namespace caviar::mail
