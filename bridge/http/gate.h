#pragma once

#include "bridge/auth/logins.h"
#include "bridge/http/handler.h"
#include "bridge/remote/upstream.h"
#include "bridge/service/session.h"

namespace caviar::http {

/// Someone who has logged in.
struct Guest {
    store::User user;
    store::UpstreamLogin login{};   ///< Without a home, unless the upstream has known them.
    caldav::Headers credentials{};  ///< For the upstream.
};

/// Checks logins: with the upstream or the directory if there is one, and against the site's own
/// passwords.
class Gate {
public:
    explicit Gate(remote::Upstream& upstream) : upstream_(upstream) {}

    enum class Door : std::uint8_t { Calendars, Pages };

    /// Who it is, or what to do with the call. Throws net::Failure if only the upstream could tell.
    std::variant<Guest, Answer> admit(const Call& call, service::Session& session,
                                      Door door = Door::Calendars);

    /// Whether the upstream knows a guest who came in by a password of the site's. Throws
    /// net::Failure.
    bool introduce(Guest& guest, const Call& call, service::Session& session);

    static caldav::Response challenge(std::string why);

private:
    auth::Verdict verifyUpstream(const Call& call, auth::Attempt attempt, Guest& guest,
                                 service::Session& session);
    auth::Verdict verifyInDirectory(auth::Attempt attempt, Guest& guest, service::Session& session);
    bool ask(const remote::DavClient& client, const auth::Attempt& attempt, bool remembered,
             Guest& guest, service::Session& session);

    remote::Upstream& upstream_;
    auth::Logins logins_;
};

}  // namespace caviar::http
