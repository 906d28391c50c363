#pragma once

#include "bridge/auth/logins.h"
#include "bridge/http/handler.h"
#include "bridge/service/session.h"

namespace caviar::http {

/// Sends each request to what serves its path, after the login that the path needs.
class Router final : public Handler {
public:
    Router(store::Store& store, std::shared_ptr<const service::Setup> setup);

    std::variant<caldav::Response, Defer> handle(const Call& call) override;
    Limits limits() const override;

    std::shared_ptr<const service::Setup> setup() const;
    /// Requests that have begun finish with the old one.
    void use(std::shared_ptr<const service::Setup> setup);

private:
    using Answer = std::variant<caldav::Response, Defer>;

    Answer route(const Call& call, service::Session& session);
    std::variant<store::User, Answer> logIn(const Call& call, service::Session& session);

    store::Store& store_;
    auth::Logins logins_;
    mutable std::mutex mutex_;
    std::shared_ptr<const service::Setup> setup_;
};

}  // namespace caviar::http
