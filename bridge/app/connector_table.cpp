#include "bridge/app/connector_table.h"

#include "bridge/connectors/mail/mail_connector.h"
#include "bridge/connectors/sources/source_connector.h"
#include "bridge/connectors/upstream/upstream_connector.h"
#include "bridge/connectors/workspace/workspace_connector.h"

namespace caviar::app {
namespace {

template <class List>
void append(List& all, List more) {
    for (auto& each : more) all.push_back(std::move(each));
}

}  // namespace

service::Connectors connectorsOf(const service::ConnectorContext& context,
                                 remote::Upstream& upstream) {
    service::Connectors all;
    append(all, mail::mailboxConnectors(context));
    append(all, remote::sourceConnectors(context));
    append(all, remote::upstreamConnectors(context, upstream));
    append(all, workspace::workspaceConnectors(context));
    return all;
}

service::Notifiers notifiersOf(const service::ConnectorContext& context) {
    service::Notifiers all;
    append(all, mail::mailNotifiers(context));
    return all;
}

}  // namespace caviar::app
