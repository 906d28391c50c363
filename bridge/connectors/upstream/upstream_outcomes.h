#pragma once

// Reports what happened to a change on the upstream. An object may be examined many times, so each
// failure is reported and logged only once.

#include "bridge/scheduling/outcome.h"

namespace caviar::service {

struct UpstreamFault {
    enum class Telling : std::uint8_t {
        Mail,      ///< The user is sent a mail.
        Answered,  ///< Their client is given the reason.
        Replied,   ///< The resources that declined have mailed them.
        Summary,   ///< The administrators must fix it, and get it in their summary.
    };

    Outcome::Kind kind = Outcome::Kind::Refused;
    Telling telling = Telling::Mail;
    std::string reason;
    std::string key;            ///< With the path, identifies this failure for as long as it lasts.
    std::string consequence{};  ///< For the mail: what is booked now.
};

/// `arrival.sender` is the name of the user whose event it is.
Outcome reportUpstreamFault(Transaction& tx, const Arrival& arrival, const std::string& path,
                            const UpstreamFault& fault);

/// Logs only the first few changes per user and hour, since a whole calendar may be new.
Outcome reportUpstreamChange(Transaction& tx, const Arrival& arrival, const std::string& what);

}  // namespace caviar::service
