#pragma once

#include <atomic>
#include <mutex>
#include <set>
#include <thread>

#include "bridge/store/postgres/connection.h"
#include "bridge/store/store.h"

namespace caviar::store::postgres {

/// The one connection that a process always keeps open. It is notified of every change, and holds
/// the process's locks, which PostgreSQL frees if the process dies or stops responding.
/// Thread-safe.
class Lifeline {
public:
    explicit Lifeline(Address address) : address_(std::move(address)) {}

    std::int64_t edition();
    /// The lock must not outlive this object.
    std::unique_ptr<Lock> tryLock(const std::string& name);

private:
    class Held;

    /// Calls `task` with the connection, reconnecting if necessary. Drops the connection on a
    /// failure.
    void use(const std::function<void(Connection&)>& task);
    void start();
    void keepUp(const std::stop_token& stop);

    Address address_;
    std::atomic<std::int64_t> edition_ = 0;
    std::mutex mutex_;  ///< Guards the next three.
    std::optional<Connection> connection_;
    std::int64_t generation_ = 0;  ///< How many connections were lost, each with all its locks.
    std::set<std::int32_t> held_;  ///< PostgreSQL would grant a connection its own lock again.
    std::once_flag started_;
    std::jthread thread_;
};

}  // namespace caviar::store::postgres
