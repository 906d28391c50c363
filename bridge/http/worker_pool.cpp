#include "bridge/http/worker_pool.h"

#include <system_error>
#include <utility>

#include "bridge/base/log.h"

namespace caviar::http {

bool WorkerPool::add(Clock::time_point notBefore, std::function<void()> task) {
    const std::lock_guard lock(mutex_);
    if (stopping_) return false;
    if (threads_.size() < std::min(most_, busy_ + tasks_.size() + 1)) startThread();
    if (threads_.empty()) return false;
    tasks_.emplace(notBefore, std::move(task));
    changed_.notify_all();
    return true;
}

/// If it fails, the threads that there are do the work, and the next task tries again.
void WorkerPool::startThread() {
    try {
        threads_.emplace_back([this] { work(); });
        refused_ = false;
    } catch (const std::system_error& error) {
        if (std::exchange(refused_, true)) return;
        log::warn(std::string("A thread could not be started, so requests wait or get 503: ") +
                  error.what());
    }
}

void WorkerPool::stop() {
    std::unique_lock lock(mutex_);
    stopping_ = true;
    std::vector<std::thread> threads = std::move(threads_);
    lock.unlock();
    changed_.notify_all();
    for (std::thread& each : threads) each.join();
}

void WorkerPool::work() {
    std::unique_lock lock(mutex_);
    while (!stopping_) {
        if (tasks_.empty()) {
            changed_.wait(lock);
        } else if (const Clock::time_point next = tasks_.begin()->first; next > Clock::now()) {
            changed_.wait_until(lock, next);
        } else {
            const std::function<void()> task = std::move(tasks_.extract(tasks_.begin()).mapped());
            ++busy_;
            lock.unlock();
            task();
            lock.lock();
            --busy_;
        }
    }
}

}  // namespace caviar::http
