#pragma once

#include <cstdint>
#include <stdexcept>

namespace caviar::net {

/// An exchange with another server that did not complete. `what()` contains no secret.
class Failure : public std::runtime_error {
public:
    enum class Cause : std::uint8_t { Other, TimedOut, TooLarge, Stopped };

    explicit Failure(const std::string& what, Cause cause = Cause::Other)
        : std::runtime_error(what), cause_(cause) {}

    Cause cause() const { return cause_; }

private:
    Cause cause_;
};

}  // namespace caviar::net
