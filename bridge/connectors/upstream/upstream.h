#pragma once

#include <map>
#include <mutex>

#include "bridge/net/dav_client.h"

namespace caviar::remote {

/// What a running server remembers of the upstream, in memory alone. Thread-safe.
class Upstream {
public:
    DavClient client(const config::Upstream& settings, caldav::Headers login,
                     const std::stop_token& stop = {});
    /// A client with a short timeout, for a login that can also be checked another way.
    DavClient hastyClient(const config::Upstream& settings, caldav::Headers login);

    /// Remembers a user's login for a day, to reconcile their calendars between their requests.
    void entrust(const config::Upstream& settings, const std::string& user, caldav::Headers login);
    /// Empty if there is none.
    caldav::Headers entrusted(const config::Upstream& settings, const std::string& user);
    void distrust(const std::string& user);

    /// Notes, such as the version that a calendar had when it was last reconciled.
    void note(const std::string& subject, std::string value);
    bool hasNoted(const std::string& subject, const std::string& value);

private:
    struct Trust {
        config::Url server;
        caldav::Headers login;
        std::chrono::steady_clock::time_point until;
    };

    Breaker breaker_;
    Breaker hastyBreaker_;
    std::mutex mutex_;
    std::map<std::string, Trust> trusts_;
    std::map<std::string, std::string> notes_;
};

}  // namespace caviar::remote
