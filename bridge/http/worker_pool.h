#pragma once

#include <condition_variable>
#include <functional>
#include <map>
#include <mutex>
#include <thread>
#include <vector>

#include "bridge/http/handler.h"

namespace caviar::http {

/// Runs slow tasks in the order of their times, on threads that are started as they are needed.
class WorkerPool {
public:
    explicit WorkerPool(std::size_t most) : most_(most) {}
    WorkerPool(const WorkerPool&) = delete;
    WorkerPool& operator=(const WorkerPool&) = delete;
    ~WorkerPool() { stop(); }

    /// False if the task will not be run: the pool has stopped, or has no thread and can start
    /// none.
    [[nodiscard]] bool add(Clock::time_point notBefore, std::function<void()> task);
    /// Waits for the tasks that have begun. No other is run.
    void stop();

private:
    void startThread();
    void work();

    std::size_t most_;
    std::mutex mutex_;
    std::condition_variable changed_;
    std::multimap<Clock::time_point, std::function<void()>> tasks_;
    std::vector<std::thread> threads_;
    std::size_t busy_ = 0;
    bool stopping_ = false;
    bool refused_ = false;  ///< The last attempt to start a thread failed, and the log says so.
};

}  // namespace caviar::http
