#pragma once

#include "bridge/booking/session.h"

namespace caviar::mail {

struct Receipt {
    enum class Status : std::uint8_t {
        Taken,       ///< Acted on, or permanently ignored.
        Unreadable,  ///< It is no mail message.
        Later,       ///< Nothing was done, and the same message may succeed another time.
    };

    Status status = Status::Taken;
    std::string words;  ///< One line, for the administrator.
};

/// The envelope: what the mail server says about a message apart from its text, if anything.
struct Envelope {
    std::vector<std::string> recipients{};
    bool fromNobody = false;  ///< The sender is empty, as in a bounce.
};

/// Processes one message, however it arrived. Returns once the bookings and the replies are on
/// disk, and logs the receipt. The site must have mail.
Receipt receive(service::Session& session, std::string_view message, const Envelope& envelope = {});

}  // namespace caviar::mail
