#pragma once

#include <chrono>
#include <functional>
#include <optional>
#include <string_view>
#include <variant>

#include "caldav/message.h"

namespace caviar::http {

using Clock = std::chrono::steady_clock;

/// Each kind of slow work has threads of its own, so that it holds up nothing else.
enum class PoolName : std::uint8_t {
    Passwords,
    RemoteLogins,
    Admitted,  ///< A request whose login has just been checked, and which must not delay the next.
    Upstream,
    Heavy,  ///< See HeavyRequests.
    None,
};

class HeavyRequests;

struct Call {
    caldav::Request request;
    std::string peer;  ///< The address at the other end of the connection.
    bool secure = false;
    PoolName pool = PoolName::None;  ///< To which it has been deferred.
    /// The path under which another program's server serves the site. Nothing in caviar's own.
    std::optional<std::string_view> mount{};
    HeavyRequests* heavy = nullptr;  ///< The server's. Without it, no request waits for a turn.
};

/// Asks for the call to be made again in that pool, and not before this time.
struct Defer {
    Clock::time_point until;
    PoolName pool = PoolName::Passwords;
    std::string sender{};  ///< Of a heavy request: whose share it is part of.
};

/// A response that goes on. `more` is called several times a second, on a thread that serves only
/// streams; it returns what there is to send, or nothing at the end.
struct Stream {
    caldav::Response head;
    std::function<std::optional<std::string>()> more;
};

using Answer = std::variant<caldav::Response, Defer, Stream>;

struct Limits {
    std::size_t largestBody = 0;
    std::chrono::seconds timeToSend{};
};

/// What a server asks. It is called from many threads at once.
class Handler {
public:
    virtual ~Handler() = default;

    /// It may change the call. After a Defer, pass the same one again, with its `pool` set.
    virtual Answer handle(Call& call) = 0;
    virtual Limits limits() const = 0;
};

/// For a request that the server has no room for.
inline caldav::Response busy(const std::string& why) {
    return caldav::textResponse(503, why + " Nothing was changed. Try again shortly.")
        .with("Retry-After", "5");
}

}  // namespace caviar::http
