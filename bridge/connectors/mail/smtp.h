#pragma once

#include "bridge/connectors/mail/login.h"
#include "bridge/connectors/mail/smtp_replies.h"
#include "bridge/store/exchange/mail_queue.h"

namespace caviar::mail {

/// Sends mail by SMTP. Not thread-safe.
class Smtp {
public:
    Smtp(const config::Mail& settings, net::Bounds bounds);

    /// Returns nothing once the mail server has accepted the mail, and otherwise why it did not.
    std::optional<NotSent> send(const store::OutgoingMail& outgoing);

    /// Logs in, and sends nothing. Throws net::Failure.
    void probe();

    /// Ends the connection, which is otherwise kept for the next mail.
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
