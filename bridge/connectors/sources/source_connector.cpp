#include "bridge/connectors/sources/source_connector.h"

#include <fmt/core.h>

#include "bridge/base/log.h"
#include "bridge/connectors/sources/fetching.h"
#include "bridge/store/exchange/mirror.h"

namespace caviar::remote {
namespace {

class SourceConnector : public service::Connector {
public:
    SourceConnector(const config::Source& source, std::stop_token stop)
        : source_(source), stop_(std::move(stop)) {}

    service::Schedule schedule() const override {
        return {std::chrono::seconds(source_.intervalSeconds),
                fmt::format("Source {} was not fetched, and keeps what it holds", source_.id),
                "source " + source_.id};
    }
    void poll(service::Session& session) override { pull(session, source_, stop_); }

private:
    const config::Source& source_;
    std::stop_token stop_;
};

}  // namespace

service::Connectors sourceConnectors(const service::ConnectorContext& context) {
    service::Connectors connectors;
    for (const config::Source& each : context.config.settings().sources) {
        connectors.push_back(std::make_unique<SourceConnector>(each, context.stop));
    }
    return connectors;
}

void warnOfDroppedSources(service::Session& session) {
    std::vector<std::string> dropped = store::Mirror(session.read().database).sourceIds();
    for (const config::Source& each : session.config().settings().sources) {
        std::erase(dropped, each.id);
    }
    for (const std::string& each : dropped) {
        log::warn(fmt::format(
            R"(Source {0} is no longer configured. Its bookings stay until "caviar source drop {0}".)",
            each));
    }
}

}  // namespace caviar::remote
