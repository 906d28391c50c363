#include "bridge/connectors/workspace/workspace_connector.h"

#include <fmt/core.h>

#include <algorithm>

#include "bridge/base/log.h"
#include "bridge/connectors/workspace/poller.h"
#include "bridge/connectors/workspace/rooms.h"
#include "bridge/site/events/external_bookings.h"

namespace caviar::workspace {
namespace {

class WorkspaceConnector final : public service::Connector {
public:
    /// The rooms are all in one service.
    WorkspaceConnector(const service::ConnectorContext& context,
                       const std::vector<const config::Resource*>& rooms,
                       std::chrono::milliseconds interval)
        : schedule_{std::min(interval / 2, std::chrono::milliseconds(200)),
                    "The rooms in " + service::serviceNameOf(*rooms.front()) + " were not polled",
                    dutyOf(*rooms.front())},
          poller_(context.store, context.config, serviceFor(context.config, *rooms.front()), rooms,
                  interval) {}

    service::Schedule schedule() const override { return schedule_; }
    void poll(service::Session& session) override { poller_.startDue(session); }

private:
    service::Schedule schedule_;
    Poller poller_;
};

}  // namespace

service::Connectors workspaceConnectors(const service::ConnectorContext& context) {
    std::vector<const config::Resource*> mailboxes;
    std::vector<const config::Resource*> calendars;
    for (const config::Resource* each : connectedRooms(context.config)) {
        (each->microsoft365 ? mailboxes : calendars).push_back(each);
    }
    const config::Settings& settings = context.config.settings();
    service::Connectors all;
    if (!mailboxes.empty()) {
        all.push_back(std::make_unique<WorkspaceConnector>(
            context, mailboxes, settings.microsoft365.value().pollInterval));
    }
    if (!calendars.empty()) {
        all.push_back(std::make_unique<WorkspaceConnector>(context, calendars,
                                                           settings.google.value().pollInterval));
    }
    return all;
}

void forgetUnconnectedRooms(service::Session& session) {
    for (const store::ConnectedRoom& each :
         store::ConnectedRooms(session.read().database).rooms()) {
        const config::Resource* room = session.config().resource(each.resource);
        if (room != nullptr && service::isConnected(*room)) continue;
        const bool hasAppointments = session.writeUnguarded([&](service::Transaction& tx) {
            store::ConnectedRooms rooms(tx.database);
            rooms.remove(each);
            return !rooms.appointmentsIn(each.resource).empty();
        });
        if (!hasAppointments) continue;
        log::warn(fmt::format(
            R"({0} is no longer connected, but its calendar still has our appointments. To remove them, connect it again and run "caviar connect remove {0}".)",
            each.resource));
    }
}

}  // namespace caviar::workspace
