#pragma once

#include "bridge/booking/session.h"

namespace caviar::mail {

struct Receipt {
    enum class Status : std::uint8_t {
        Taken,       ///< Acted on, or passed over for good.
        Unreadable,  ///< It is no mail message.
        Later,       ///< Nothing was done, and the same message may succeed another time.
    };

    Status status = Status::Taken;
    std::string words;  ///< One line, for the administrator.
};

/// What a mail server says about a message beside its text, as far as it does.
struct Envelope {
    std::vector<std::string> recipients{};
    bool fromNobody = false;  ///< As a bounce is.
};

/// Every way in ends here. It returns once the bookings and the replies are on disk, and logs the
/// receipt. The site must have mail.
Receipt receive(service::Session& session, std::string_view message, const Envelope& envelope = {});

}  // namespace caviar::mail
