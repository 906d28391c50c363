#pragma once

#include "bridge/connectors/mail/login.h"
#include "bridge/connectors/mail/smtp_replies.h"
#include "bridge/store/mail_queue.h"

namespace caviar::mail {

/// The site's way out. For one thread.
class Smtp {
public:
    Smtp(const config::Mail& settings, net::Bounds bounds);

    /// Empty once the mail server has taken the letter.
    std::optional<NotSent> send(const store::OutgoingMail& outgoing);

    /// Logs in, and sends nothing. Throws net::Failure.
    void probe();

    /// Ends the connection, which is otherwise kept for the next letter.
    void hangUp() { curl_.reset(); }

private:
    NotSent notSent(const net::Failure& failure);

    config::Url server_;
    std::string from_;
    net::Bounds bounds_;
    Login login_;
    std::optional<net::Curl> curl_;
};

}  // namespace caviar::mail
