#pragma once

// The mail that the site sends. Each message is queued in the caller's transaction. Nothing is
// queued if the site has no mail configured.

#include "bridge/site/transaction.h"
#include "bridge/store/exchange/mail_queue.h"
#include "mapping/imip/negotiation.h"

namespace caviar::service {

/// False for an invalid address, and for the made-up addresses of aliases and sources.
bool isMailable(const std::string& address);

store::OutgoingMail::Id queue(Transaction& tx, store::OutgoingMail outgoing);

/// A plain message from the site.
void mailNotice(Transaction& tx, const std::string& to, std::string subject, std::string text,
                std::string inReplyTo = {});

/// A resource's answer to an invitation that has this title.
void mailReply(Transaction& tx, const mapping::Reply& reply, const std::string& title,
               const std::string& inReplyTo);

/// The event's title without marks. It is never empty.
std::string titleOf(const Transaction& tx, const ical::Component& calendar);

}  // namespace caviar::service
