#pragma once

#include <mutex>

#include "bridge/booking/session.h"

namespace caviar::service {

/// A running server's database, and the configuration that is in force. Thread-safe.
class LiveSite {
public:
    LiveSite(store::Store& store, std::shared_ptr<const Setup> setup)
        : store_(store), setup_(std::move(setup)) {}

    std::shared_ptr<const Setup> setup() const {
        const std::lock_guard lock(mutex_);
        return setup_;
    }

    /// Visits that have begun finish with the old one.
    void use(std::shared_ptr<const Setup> setup) {
        const std::lock_guard lock(mutex_);
        setup_ = std::move(setup);
    }

    std::int64_t edition() { return store_.edition(); }

    /// Calls `task` with a session of its own, and returns what it returns.
    template <class Task>
    auto visit(const Task& task) {
        const std::shared_ptr<const Setup> current = setup();
        Session session(store_, *current);
        return task(session);
    }

private:
    store::Store& store_;
    mutable std::mutex mutex_;
    std::shared_ptr<const Setup> setup_;
};

}  // namespace caviar::service
