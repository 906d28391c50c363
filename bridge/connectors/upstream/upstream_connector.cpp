#include "bridge/connectors/upstream/upstream_connector.h"

#include "bridge/connectors/upstream/reconciler.h"

namespace caviar::remote {
namespace {

class UpstreamConnector : public service::Connector {
public:
    UpstreamConnector(const service::ConnectorContext& context, Upstream& upstream)
        : pause_(context.config.settings().upstream.value().reconcileSeconds),
          upstream_(upstream),
          stop_(context.stop) {}

    /// There is no duty: each server polls with the logins that it remembers.
    service::Schedule schedule() const override {
        return {pause_, "The upstream was not reconciled"};
    }
    void poll(service::Session& session) override { reconcileEveryone(upstream_, session, stop_); }

private:
    std::chrono::seconds pause_;
    Upstream& upstream_;
    std::stop_token stop_;
};

}  // namespace

service::Connectors upstreamConnectors(const service::ConnectorContext& context,
                                       Upstream& upstream) {
    service::Connectors connectors;
    if (context.config.settings().upstream) {
        connectors.push_back(std::make_unique<UpstreamConnector>(context, upstream));
    }
    return connectors;
}

}  // namespace caviar::remote
