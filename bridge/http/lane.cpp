#include "bridge/http/lane.h"

namespace caviar::http {

void LaneWorkers::add(Clock::time_point notBefore, std::function<void()> task) {
    const std::lock_guard lock(mutex_);
    if (stopping_) return;
    tasks_.emplace(notBefore, std::move(task));
    if (threads_.size() < std::min(most_, busy_ + tasks_.size())) {
        threads_.emplace_back([this] { work(); });
    }
    changed_.notify_all();
}

void LaneWorkers::stop() {
    std::unique_lock lock(mutex_);
    stopping_ = true;
    std::vector<std::thread> threads = std::move(threads_);
    lock.unlock();
    changed_.notify_all();
    for (std::thread& each : threads) each.join();
}

void LaneWorkers::work() {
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
