#pragma once

#include <atomic>
#include <chrono>

namespace caviar {

/// A time in which a server that has failed is left alone, so that requests do not pile up behind
/// it. Thread-safe.
class Respite {
public:
    using Clock = std::chrono::steady_clock;

    void grant(Clock::duration length) { end_ = Clock::now() + length; }
    bool lasts() const { return Clock::now() < end_.load(); }

private:
    std::atomic<Clock::time_point> end_{};
};

}  // namespace caviar
