#pragma once

#include <condition_variable>
#include <mutex>

#include "bridge/base/backoff.h"
#include "bridge/store/postgres/connection.h"

namespace caviar::store::postgres {

/// A pool of at most `most` connections, each opened when it is first needed. Thread-safe.
class Pool {
public:
    Pool(Address address, std::size_t most) : address_(std::move(address)), spare_(most) {}

    /// Waits if all connections are in use.
    std::unique_ptr<Connection> take();
    /// Call this for each connection that was taken. It must be outside a transaction, or broken.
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
