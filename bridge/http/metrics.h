#pragma once

#include <array>
#include <atomic>

#include "bridge/http/handler.h"
#include "bridge/site/transaction.h"

namespace caviar::http {

/// What Prometheus is told. No label has anything that a client sent. Thread-safe.
class Metrics {
public:
    void count(std::string_view method, int status, Clock::duration time);
    caldav::Response toResponse(const service::Transaction& tx) const;

private:
    using Counter = std::atomic<std::uint64_t>;

    static constexpr std::array<std::string_view, 7> methods{"GET",    "PUT",  "DELETE", "PROPFIND",
                                                             "REPORT", "POST", "other"};
    static constexpr std::array<double, 6> bounds{0.001, 0.005, 0.025, 0.1, 0.5, 2.5};

    std::array<std::array<Counter, 600>, methods.size()> requests_{};
    std::array<Counter, bounds.size() + 1> durations_{};
    Counter nanoseconds_ = 0;
    ical::Instant started_ = service::currentTime();
};

}  // namespace caviar::http
