#pragma once

#include <condition_variable>
#include <mutex>

#include "bridge/base/backoff.h"
#include "bridge/store/postgres/connection.h"

namespace caviar::store::postgres {

/// Up to so many connections, each opened when it is first needed. Thread-safe.
class Pool {
public:
    Pool(Address address, std::size_t most) : address_(std::move(address)), spare_(most) {}

    /// It may wait for one to be given back.
    std::unique_ptr<Connection> take();
    /// Each that was taken, outside any transaction or else broken.
    void giveBack(std::unique_ptr<Connection> connection) noexcept;

private:
    using Clock = std::chrono::steady_clock;

    std::unique_ptr<Connection> connect();

    Address address_;
    std::mutex mutex_;
    std::condition_variable givenBack_;
    std::size_t spare_;
    std::vector<std::unique_ptr<Connection>> idle_;
    std::string whyDown_;
    Backoff backoff_;
};

}  // namespace caviar::store::postgres
