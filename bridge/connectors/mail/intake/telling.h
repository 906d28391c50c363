#pragma once

// Tells people the result of a mail. A message to several resources may be delivered once for each,
// so these functions never tell anyone twice about the same message.

#include "bridge/connectors/mail/intake/incoming.h"
#include "bridge/scheduling/outcome.h"

namespace caviar::service {

/// False if this was already called for the same mail and `what` in the last two weeks.
bool isFirstTime(Transaction& tx, const Incoming& mail, std::string_view what);

/// The managers of the resources that the mail was sent to.
Audience audienceOf(const Transaction& tx, const Incoming& mail);

/// Replies to the sender. Requires `mail.mayBeAnswered()`.
Told tellSender(Transaction& tx, const Incoming& mail, Explanation explanation);
/// The same, to say why nothing was booked or changed.
Told explainToSender(Transaction& tx, const Incoming& mail, std::string_view why);

Told tellHost(Transaction& tx, const Incoming& mail, const std::string& host,
              const Explanation& explanation);

}  // namespace caviar::service
