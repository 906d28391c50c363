#pragma once

#include "bridge/mail/login.h"
#include "bridge/service/session.h"

namespace caviar::mail {

/// Takes in the messages of a mailbox, each once, in order. They are marked as read and stay there.
/// Its place is kept by UID, so it misses none that a person has opened. It begins at the oldest
/// unread one. For one thread.
class Mailbox {
public:
    /// The site must have `imap`.
    Mailbox(store::Store& store, const service::Setup& setup, const std::stop_token& stop);

    /// Throws net::Failure; the next poll goes on where this one ended.
    void poll();

    /// Logs in and asks for the mailbox's status. Throws net::Failure.
    void probe();

private:
    struct Place {
        std::int64_t validity = 0;  ///< UIDs mean nothing without it (RFC 9051, 2.3.1.1).
        std::int64_t next = 1;
    };

    std::string ask(net::Curl& curl, const std::string& path, const std::string& command);
    Place endOf(net::Curl& curl);
    std::vector<std::int64_t> search(net::Curl& curl, std::int64_t first, std::int64_t end,
                                     std::string_view more);
    Place resume(net::Curl& curl, Place end);
    void remember(Place place);
    void take(net::Curl& curl, Place message);

    store::Store& store_;
    const service::Setup& setup_;
    config::Url url_;
    std::string fact_;
    net::Bounds bounds_;
    Login login_;
};

}  // namespace caviar::mail
