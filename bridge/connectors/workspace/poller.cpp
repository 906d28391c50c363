#include "bridge/connectors/workspace/poller.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "bridge/base/log.h"
#include "bridge/connectors/workspace/outages.h"

namespace caviar::workspace {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t mostWorkers = 16;

}  // namespace

Poller::Poller(store::Store& store, const service::SiteConfig& config,
               std::unique_ptr<Service> service, const std::vector<const config::Resource*>& rooms,
               std::chrono::milliseconds interval)
    : store_(store),
      config_(config),
      service_(std::move(service)),
      resources_(rooms),
      interval_(interval) {
    for (const config::Resource* each : rooms) {
        rooms_.push_back({*each, RoomPoller(store, config, *each,
                                            service_->open(*each, stop_.get_token()), interval)});
    }
}

/// Returns how many rooms are then queued or being polled.
std::size_t Poller::queueDue(Clock::time_point now) {
    const std::scoped_lock lock(mutex_);
    std::size_t busy = 0;
    std::size_t failing = 0;
    std::multimap<Clock::time_point, Room*> due;
    for (Room& each : rooms_) {
        if (each.isBusy) ++busy;
        if (each.isBusy && each.failures > 0) ++failing;
        if (!each.isBusy && each.due <= now) due.emplace(each.due, &each);
    }
    for (const auto& [time, room] : due) {
        // Rooms that fail may each take a whole time-out, so they get only half the threads.
        if (room->failures > 0 && failing++ >= mostWorkers / 2) continue;
        room->isBusy = true;
        queue_.push_back(room);
        ++busy;
    }
    return busy;
}

bool Poller::isAnyFailing() {
    const std::scoped_lock lock(mutex_);
    return std::any_of(rooms_.begin(), rooms_.end(),
                       [](const Room& each) { return each.failures > 0; });
}

void Poller::startDue(service::Session& session) {
    const Clock::time_point now = Clock::now();
    const std::size_t busy = queueDue(now);
    hasWork_.notify_all();
    while (workers_.size() < std::min(busy, mostWorkers)) workers_.emplace_back([this] { work(); });
    if (now >= nextReport_ && isAnyFailing()) {
        nextReport_ = now + interval_;
        reportOutages(session, resources_,
                      std::clamp<std::chrono::seconds>(
                          std::chrono::ceil<std::chrono::seconds>(20 * interval_), 20s, 5min));
    }
}

void Poller::work() {
    std::unique_lock lock(mutex_);
    while (hasWork_.wait(lock, stop_.get_token(), [this] { return !queue_.empty(); }) &&
           !stop_.stop_requested()) {
        Room& room = *queue_.front();
        queue_.pop_front();
        lock.unlock();
        const Clock::time_point start = Clock::now();
        const std::optional<Fault> fault = poll(room);
        lock.lock();
        room.failures = fault ? room.failures + 1 : 0;
        room.due = dueAfter(room, start, fault);
        room.isBusy = false;
    }
}

std::optional<Fault> Poller::poll(Room& room) {
    std::optional<Fault> fault;
    try {
        fault = room.poller.poll();
    } catch (const std::exception& error) {
        fault = Fault{Fault::Kind::Unreachable, error.what()};
    }
    if (stop_.stop_requested()) return fault;
    try {
        service::Session session(store_, config_);
        noteOutage(session, room.resource, fault);
    } catch (const std::exception& error) {
        if (room.failures > 0) return fault;  // The log has it already.
        log::warn(
            fmt::format("The state of {} was not stored: {}", room.resource.id, error.what()));
        return Fault{Fault::Kind::Unreachable, error.what()};
    }
    return fault;
}

/// A service that throttles without saying for how long is left alone twice as long each time.
Poller::Clock::time_point Poller::dueAfter(const Room& room, Clock::time_point start,
                                           const std::optional<Fault>& fault) const {
    if (!fault || fault->kind != Fault::Kind::Throttled) return start + interval_;
    const Clock::duration backoff =
        std::min<Clock::duration>(interval_ * (1 << std::min(room.failures, 6)), 5min);
    return std::max(start + interval_, Clock::now() + (fault->wait > 0ms ? fault->wait : backoff));
}

}  // namespace caviar::workspace
