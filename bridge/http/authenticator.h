#pragma once

#include "bridge/auth/departures.h"
#include "bridge/auth/logins.h"
#include "bridge/booking/session.h"
#include "bridge/connectors/upstream/upstream.h"
#include "bridge/http/handler.h"
#include "bridge/store/exchange/mirror.h"

namespace caviar::http {

/// Someone who has logged in.
struct Caller {
    store::User user;
    store::UpstreamLogin login{};   ///< Without a home, unless the upstream has known them.
    caldav::Headers credentials{};  ///< For the upstream.
};

/// Checks logins: with the upstream or the directory if there is one, and against the site's own
/// passwords.
class Authenticator {
public:
    explicit Authenticator(remote::Upstream& upstream) : upstream_(upstream) {}

    /// Who it is, or what to do with the call.
    using Authentication = std::variant<Caller, Answer>;

    /// By the call's Authorization, which may have an app password. Both throw net::Failure if only
    /// the upstream could tell.
    Authentication authenticate(const Call& call, service::Session& session);
    /// By what was typed into a form.
    Authentication authenticate(const std::string& name, const std::string& password,
                                const Call& call, service::Session& session);

    /// Whether the upstream knows a caller who came in by a password of the site's. Throws
    /// net::Failure.
    bool introduce(Caller& caller, const Call& call, service::Session& session);

    /// For someone who is known by a cookie or by the proxy.
    bool hasLeft(const store::User& user, service::Session& session);

    static caldav::Response challenge(std::string why);

private:
    Authentication check(auth::Attempt attempt, Caller caller, const Call& call,
                         service::Session& session);
    bool isStillListed(const store::User& user, service::Session& session);
    auth::Verdict verifyUpstream(auth::Attempt attempt, Caller& caller, service::Session& session);
    auth::Verdict verifyInDirectory(auth::Attempt attempt, Caller& caller,
                                    service::Session& session);
    bool ask(const remote::DavClient& client, const auth::Attempt& attempt, bool remembered,
             Caller& caller, service::Session& session);

    remote::Upstream& upstream_;
    auth::Logins logins_;
    auth::Departures departures_;
};

}  // namespace caviar::http
