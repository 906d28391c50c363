#pragma once

#include <memory>

#include "bridge/http/request_handler.h"

namespace caviar::http {

/// Chooses the request handler for each path: DavHandler or PageHandler. Thread-safe.
class Router final : public Handler {
public:
    /// `mount` is null for caviar's own server.
    Router(service::LiveSite& site, remote::Upstream& upstream, Mount* mount)
        : services_{site, upstream, mount} {}

    Answer handle(Call& call) override;
    Limits limits() const override;

    /// For a Poco::Net::HTTPServer, so there must be a mount. Null if the path is not the site's.
    std::unique_ptr<RequestHandler> handlerFor(const Poco::Net::HTTPServerRequest& request);

private:
    Services services_;
};

}  // namespace caviar::http
