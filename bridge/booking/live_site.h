#pragma once

#include <mutex>

#include "bridge/booking/session.h"

namespace caviar::service {

/// A running server's database, and the configuration that is in force. Thread-safe.
class LiveSite {
public:
    LiveSite(store::Store& store, std::shared_ptr<const SiteConfig> config)
        : store_(store), config_(std::move(config)) {}

    std::shared_ptr<const SiteConfig> config() const {
        const std::lock_guard lock(mutex_);
        return config_;
    }

    /// Replaces the configuration. Calls of `visit` that have begun finish with the old one.
    void use(std::shared_ptr<const SiteConfig> config) {
        const std::lock_guard lock(mutex_);
        config_ = std::move(config);
    }

    std::int64_t edition() { return store_.edition(); }

    /// Calls `task` with a session of its own, and returns what it returns.
    template <class Task>
    auto visit(const Task& task) {
        const std::shared_ptr<const SiteConfig> current = config();
        Session session(store_, *current);
        return task(session);
    }

private:
    store::Store& store_;
    mutable std::mutex mutex_;
    std::shared_ptr<const SiteConfig> config_;
};

}  // namespace caviar::service
