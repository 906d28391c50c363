#pragma once

#include <set>

#include "bridge/booking/session.h"
#include "bridge/connectors/mail/smtp.h"
#include "bridge/store/exchange/mail_queue.h"

namespace caviar::mail {

/// Sends the mail queue to the mail server. Among all processes that use a database, only one
/// MailSender is on duty, from its first round until it is destroyed. Not thread-safe.
class MailSender {
public:
    /// The site must have mail.
    MailSender(store::Store& store, const service::SiteConfig& config, const net::Bounds& bounds);

    /// Sends what is due. Returns false at once if another MailSender is on duty.
    bool makeRound();

private:
    bool carry(const store::OutgoingMail& outgoing);

    store::Store& store_;
    const service::SiteConfig& config_;
    std::stop_token stop_;
    Smtp smtp_;
    store::Duty duty_;
    std::set<store::ObjectId> unshown_;  ///< Events that may not show yet which mails were sent.
};

/// For a command: sends what is due, unless a running server does.
void sendUnlessServed(store::Store& store, const service::SiteConfig& config);

}  // namespace caviar::mail
