#pragma once

#include "bridge/net/curl.h"

namespace caviar::mail {

/// Logs in to a mail server, with the account's password or else with a token by OAuth 2 client
/// credentials (RFC 6749, 4.4), which is kept until it expires. For one thread.
class Login {
public:
    Login(config::Account account, std::optional<config::OAuth> oauth)
        : account_(std::move(account)), oauth_(std::move(oauth)) {}

    /// Throws net::Failure.
    void apply(net::Curl& curl, const net::Bounds& bounds);

    /// Call this after a failure, since the token may have been revoked.
    void forget() { expires_ = {}; }

private:
    void renew(const config::OAuth& oauth, const net::Bounds& bounds);

    config::Account account_;
    std::optional<config::OAuth> oauth_;
    std::string token_;
    std::chrono::steady_clock::time_point expires_;
};

}  // namespace caviar::mail
