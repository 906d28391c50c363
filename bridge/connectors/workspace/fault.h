#pragma once

#include <chrono>
#include <cstdint>
#include <string>
#include <variant>

namespace caviar::workspace {

/// Why a call to Microsoft 365 or Google Workspace did not succeed.
struct Fault {
    enum class Kind : std::uint8_t {
        Unreachable,  ///< No whole answer came, or the service failed. A write may have been made.
        Throttled,    ///< The room must not be called again before `wait` has passed.
        Login,        ///< No token was given or taken: the secret is wrong or has expired.
        Forbidden,    ///< The application has no right to this room.
        NotFound,     ///< There is no such room, or no such event.
        Changed,      ///< The event has changed since it was read.
        Rejected,     ///< The service will not take this request, however often it is sent.
    };

    Kind kind = Kind::Unreachable;
    std::string message{};  ///< For an administrator. It contains no secret.
    std::chrono::milliseconds wait{};
};

template <class Value>
using Result = std::variant<Value, Fault>;

}  // namespace caviar::workspace
