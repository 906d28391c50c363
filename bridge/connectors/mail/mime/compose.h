#pragma once

#include "bridge/store/mail_queue.h"

namespace caviar::mail {

/// The letter as a message of RFC 5322, in seven bits. With a calendar it has the form that Outlook
/// takes for iMIP: multipart/alternative, the calendar last, and its method in the Content-Type.
std::string compose(const store::OutgoingMail& outgoing, const std::string& siteAddress);

}  // namespace caviar::mail
