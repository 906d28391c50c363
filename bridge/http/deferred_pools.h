#pragma once

#include <array>
#include <functional>
#include <optional>
#include <utility>

#include "bridge/http/heavy_requests.h"
#include "bridge/http/worker_pool.h"

namespace caviar::http {

/// The pools to which calls are deferred.
class DeferredPools {
public:
    /// Returns the refusal if the task will not be run.
    [[nodiscard]] std::optional<caldav::Response> add(const Defer& defer,
                                                      std::function<void()> task) {
        if (defer.pool == PoolName::Heavy) return heavy_.add(defer.sender, std::move(task));
        if (pools_.at(static_cast<std::size_t>(defer.pool)).add(defer.until, std::move(task))) {
            return {};
        }
        return busy("The server is overloaded.");
    }

    HeavyRequests& heavy() { return heavy_; }

    void stop() {
        for (WorkerPool& each : pools_) each.stop();
        heavy_.stop();
    }

private:
    HeavyRequests heavy_;
    /// By PoolName. Each password hash takes 19 MiB; the upstream's threads mostly wait.
    std::array<WorkerPool, 4> pools_{WorkerPool(2), WorkerPool(6), WorkerPool(16), WorkerPool(32)};
};

}  // namespace caviar::http
