#pragma once

#include "bridge/http/request_handler.h"

namespace caviar::http {

/// Serves CalDAV and CardDAV, from the site or by way of the upstream.
class DavHandler final : public RequestHandler {
public:
    using RequestHandler::RequestHandler;

private:
    Answer serve(Call& call, service::Session& session) override;
    Answer passOn(Call& call, service::Session& session, Caller caller);
};

}  // namespace caviar::http
