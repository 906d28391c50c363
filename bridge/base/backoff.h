#pragma once

#include <atomic>
#include <chrono>

namespace caviar {

/// After a failure, callers skip a server until the delay has passed, so that requests do not pile
/// up behind it. Thread-safe.
class Backoff {
public:
    using Clock = std::chrono::steady_clock;

    void start(Clock::duration delay) { end_ = Clock::now() + delay; }
    bool isActive() const { return Clock::now() < end_.load(); }

private:
    std::atomic<Clock::time_point> end_{};
};

}  // namespace caviar
