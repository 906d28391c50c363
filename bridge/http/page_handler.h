#pragma once

#include "bridge/http/request_handler.h"

namespace caviar::http {

/// Serves the pages, displays, feeds, free/busy files, health and metrics.
class PageHandler final : public RequestHandler {
public:
    using RequestHandler::RequestHandler;

    /// Whether a path with these segments is a page's. There is at least one.
    static bool serves(const std::vector<std::string>& segments);

private:
    Answer serve(Call& call, service::Session& session) override;
    std::string pathForLog(const std::string& path) const override;
    Answer serveWeb(const Call& call, service::Session& session);
    Answer serveMetrics(const Call& call, service::Session& session);
};

}  // namespace caviar::http
