#pragma once

#include <chrono>
#include <mutex>

#include "bridge/base/backoff.h"
#include "bridge/booking/session.h"
#include "bridge/net/directory_server.h"

namespace caviar::auth {

/// Asks the directory about each request, so that no remembered login, cookie or app password
/// outlasts its owner's entry. Thread-safe.
class Departures {
public:
    /// Also ends their logins if so. Returns false while the directory is down. Throws
    /// net::NobodyListed.
    bool hasLeft(service::Session& session, const store::User& user);

private:
    using Clock = std::chrono::steady_clock;

    bool isListed(const config::Ldap& settings, const std::string& name);
    std::optional<net::DirectoryServer> takeIdle(const config::Ldap& settings);

    std::mutex mutex_;
    /// Idle connections, and since when.
    std::vector<std::pair<net::DirectoryServer, Clock::time_point>> idle_;
    Backoff backoff_;
};

}  // namespace caviar::auth
