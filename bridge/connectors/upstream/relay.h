#pragma once

#include "bridge/connectors/upstream/reconciler.h"
#include "bridge/connectors/upstream/routes.h"

namespace caviar::remote {

/// Passes one request through to the upstream, and books what it saves there.
class Relay {
public:
    Relay(Upstream& upstream, service::Session& session, Caller caller);

    /// Throws net::Failure.
    caldav::Response serve(const caldav::Request& request);

private:
    caldav::Response pass(const caldav::Request& request);
    caldav::Response read(const caldav::Request& request, const std::string& path);
    caldav::Response put(caldav::Request request, const std::string& path);
    caldav::Response remove(const caldav::Request& request, const std::string& path);
    caldav::Response rearrange(const caldav::Request& request, const std::string& path);
    caldav::Request withCurrentEtag(caldav::Request request, const std::string& path);

    Upstream& upstream_;
    service::Session& session_;
    Caller caller_;
    DavClient client_;
    Reconciler reconciler_;
};

/// What a client is told when the upstream fails.
caldav::Response gatewayError(const net::Failure& failure);

}  // namespace caviar::remote
