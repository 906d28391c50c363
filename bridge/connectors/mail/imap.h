#pragma once

#include <chrono>
#include <map>
#include <optional>

#include "bridge/booking/session.h"
#include "bridge/connectors/mail/login.h"

namespace caviar::mail {

/// Reads an IMAP mailbox and processes each message once, in order. Messages are marked as read and
/// left there. It starts at the oldest unread message and then tracks its position by UID, so it
/// does not miss one that a person has opened. A message that cannot be processed is set aside, and
/// retried for as long as it is in the mailbox. Not thread-safe.
class Mailbox {
public:
    /// The site must have `imap`.
    Mailbox(store::Store& store, const service::SiteConfig& config, const std::stop_token& stop);

    /// Throws net::Failure; the next poll goes on where this one ended.
    void poll();

    /// Logs in and searches the mailbox. Returns a sentence for each message that is set aside.
    /// Throws net::Failure.
    std::vector<std::string> probe();

private:
    using Clock = std::chrono::steady_clock;

    struct Place {
        std::int64_t validity = 0;  ///< UIDs mean nothing without it (RFC 9051, 2.3.1.1).
        std::int64_t next = 1;
    };

    struct Obstacle {
        std::string why;
        net::Failure::Cause cause = net::Failure::Cause::Other;
    };
    struct Retry {
        Clock::time_point due;
        Clock::duration wait{0};
    };

    std::string ask(net::Curl& curl, const std::string& path, const std::string& command);
    Place endOf(net::Curl& curl);
    std::vector<std::int64_t> search(net::Curl& curl, std::int64_t first, std::int64_t end,
                                     std::string_view more);
    Place resume(net::Curl& curl, Place end);
    void remember(Place place);
    bool has(net::Curl& curl, std::int64_t uid);
    std::string fetch(net::Curl& curl, Place message, std::string_view section);
    std::optional<Obstacle> take(net::Curl& curl, Place message);
    void setAside(net::Curl& curl, Place message, const Obstacle& obstacle);
    std::map<std::int64_t, std::string> setAsideUnder(std::int64_t validity);
    void retry(net::Curl& curl, Place message);

    store::Store& store_;
    const service::SiteConfig& config_;
    config::Url url_;
    std::string name_;
    net::Bounds bounds_;
    Login login_;
    std::map<std::int64_t, Retry> retries_;  ///< By UID.
    int putOff_ = 0;                         ///< Consecutive database failures.
};

}  // namespace caviar::mail
