#pragma once

#include <chrono>
#include <variant>

#include "caldav/message.h"

namespace caviar::http {

using Clock = std::chrono::steady_clock;

struct Call {
    caldav::Request request;
    std::string peer;  ///< The address at the other end of the connection.
    bool secure = false;
    bool deferred = false;  ///< This is the second time, on a thread that is kept for slow work.
};

/// Asks for the call to be made again on a thread for slow work, and not before this time.
struct Defer {
    Clock::time_point until;
};

struct Limits {
    std::size_t largestBody = 0;
    std::chrono::seconds timeToSend{};
};

/// What a server asks. It is called from many threads at once.
class Handler {
public:
    virtual ~Handler() = default;

    virtual std::variant<caldav::Response, Defer> handle(const Call& call) = 0;
    virtual Limits limits() const = 0;
};

}  // namespace caviar::http
