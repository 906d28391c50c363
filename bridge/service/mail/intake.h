#pragma once

#include "bridge/service/work.h"

namespace caviar::service {

/// What matters of a mail message. Addresses are in lower case.
struct Incoming {
    enum class Origin : std::uint8_t {
        Person,
        Program,   ///< As Google Calendar's invitations are. It gets REPLYs, but no prose.
        Reaction,  ///< A bounce or an automatic reply. It is never answered.
    };

    std::string from;  ///< Empty unless it has exactly one author.
    bool vouchedFor = false;
    Origin origin = Origin::Person;
    std::vector<std::string> recipients;
    std::string id;
    std::string fingerprint;  ///< The same for each delivery of it.
    std::string subject;
    std::optional<std::string> calendar;
    bool hasTnef = false;
};

/// Books, cancels or records an answer, if the sender may, and queues the replies. Returns what
/// came of it, for the log. The site must have mail.
std::string takeMail(Work& work, const Incoming& mail);

}  // namespace caviar::service
