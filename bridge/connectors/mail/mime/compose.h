#pragma once

#include "bridge/store/exchange/mail_queue.h"

namespace caviar::mail {

/// Formats the mail as a 7-bit message of RFC 5322. With a calendar it has the form that Outlook
/// accepts for iMIP: multipart/alternative, the calendar last, and its method in the Content-Type.
std::string compose(const store::OutgoingMail& outgoing, const std::string& siteAddress);

}  // namespace caviar::mail
