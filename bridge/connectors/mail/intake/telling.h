#pragma once

// Telling someone what became of a mail. A message to several resources may be delivered once for
// each, so nobody is told twice about the same one.

#include "bridge/connectors/mail/intake/incoming.h"
#include "bridge/scheduling/outcome.h"

namespace caviar::service {

/// False if this was asked before about the same mail, in the last two weeks.
bool isFirstTime(Transaction& tx, const Incoming& mail, std::string_view what);

/// The managers of the resources that the mail was sent to.
Audience audienceOf(const Transaction& tx, const Incoming& mail);

/// The mail must be one that may be answered.
Told tellSender(Transaction& tx, const Incoming& mail, Explanation explanation);
/// The same, to say why nothing was booked or changed.
Told explainToSender(Transaction& tx, const Incoming& mail, std::string_view why);

Told tellHost(Transaction& tx, const Incoming& mail, const std::string& host,
              const Explanation& explanation);

}  // namespace caviar::service
