#include "bridge/store/postgres/pool.h"

namespace caviar::store::postgres {

std::unique_ptr<Connection> Pool::take() {
    std::unique_lock lock(mutex_);
    if (!givenBack_.wait_for(lock, std::chrono::seconds(20), [this] { return spare_ > 0; })) {
        throw StorageError("Every connection to the database is in use.",
                           StorageError::Cause::Busy);
    }
    --spare_;
    while (!idle_.empty()) {
        std::unique_ptr<Connection> connection = std::move(idle_.back());
        idle_.pop_back();
        lock.unlock();  // It may have to wait for the end of its last snapshot.
        if (connection->isSound()) return connection;
        lock.lock();
    }
    const std::string whyDown = backoff_.isActive() ? whyDown_ : "";
    lock.unlock();
    try {
        if (!whyDown.empty()) throw StorageError(whyDown, StorageError::Cause::Unreachable);
        return connect();
    } catch (...) {
        giveBack(nullptr);
        throw;
    }
}

/// After a failure, no connection is attempted for as long as the failed attempt took.
std::unique_ptr<Connection> Pool::connect() {
    const Clock::time_point began = Clock::now();
    try {
        return std::make_unique<Connection>(address_);
    } catch (const StorageError& error) {
        const std::lock_guard lock(mutex_);
        whyDown_ = error.what();
        backoff_.start(Clock::now() - began);
        throw;
    }
}

void Pool::giveBack(std::unique_ptr<Connection> connection) noexcept {
    const std::lock_guard lock(mutex_);
    if (connection && !connection->failure()) idle_.push_back(std::move(connection));
    ++spare_;
    givenBack_.notify_one();
}

}  // namespace caviar::store::postgres
