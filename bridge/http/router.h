#pragma once

#include "bridge/booking/live_site.h"
#include "bridge/http/authenticator.h"
#include "bridge/http/metrics.h"

namespace caviar::http {

/// Sends each request to what serves its path, after the login that the path needs.
class Router final : public Handler {
public:
    Router(service::LiveSite& site, remote::Upstream& upstream)
        : site_(site), upstream_(upstream), authenticator_(upstream) {}

    Answer handle(const Call& call) override;
    Limits limits() const override;

private:
    Answer attempt(const Call& call);
    Answer routeUnderPrefix(const Call& call, service::Session& session);
    Answer route(const Call& call, service::Session& session);
    Answer servePage(const Call& call, service::Session& session, const std::string& branch,
                     const std::string& leaf);
    Answer serveWeb(const Call& call, service::Session& session, const std::string& name);
    Answer serveMetrics(const Call& call, service::Session& session);
    Answer passOn(const Call& call, service::Session& session, Guest guest);

    service::LiveSite& site_;
    remote::Upstream& upstream_;
    Authenticator authenticator_;
    Metrics metrics_;
};

}  // namespace caviar::http
