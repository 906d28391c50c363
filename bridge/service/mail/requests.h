#pragma once

#include "bridge/service/work.h"
#include "mapping/imip/negotiation.h"

namespace caviar::service {

struct MailOutcome {
    bool changed = false;  ///< Whether the message told anything new that was taken up.
    std::vector<mapping::Reply> replies;
};

/// Books what a REQUEST or a CANCEL asks for, and returns what the resources reply. The caller has
/// made sure that `sender` speaks for its organizer, who needs no account.
MailOutcome bookByMail(Work& work, const mapping::Message& message, const std::string& sender);

}  // namespace caviar::service
