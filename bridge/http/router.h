#pragma once

#include "bridge/auth/logins.h"
#include "bridge/http/handler.h"
#include "bridge/service/live_site.h"

namespace caviar::http {

/// Sends each request to what serves its path, after the login that the path needs.
class Router final : public Handler {
public:
    explicit Router(service::LiveSite& site) : site_(site) {}

    std::variant<caldav::Response, Defer> handle(const Call& call) override;
    Limits limits() const override;

private:
    using Answer = std::variant<caldav::Response, Defer>;

    Answer route(const Call& call, service::Session& session);
    std::variant<store::User, Answer> logIn(const Call& call, service::Session& session);

    service::LiveSite& site_;
    auth::Logins logins_;
};

}  // namespace caviar::http
