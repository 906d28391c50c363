#pragma once

#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

#include "bridge/connectors/workspace/room_poller.h"

namespace caviar::workspace {

/// Polls the rooms of one service on a few threads, so that a slow room holds up no other.
class Poller {
public:
    /// The store and the configuration must outlive this object.
    Poller(store::Store& store, const service::SiteConfig& config, std::unique_ptr<Service> service,
           const std::vector<const config::Resource*>& rooms, std::chrono::milliseconds interval);
    Poller(const Poller&) = delete;
    Poller& operator=(const Poller&) = delete;
    ~Poller() { stop_.request_stop(); }

    /// Starts the polls that are due, and does not wait for them. Call it several times a second,
    /// on only one of a site's servers.
    void startDue(service::Session& session);

private:
    using Clock = RoomPoller::Clock;

    struct Room {
        const config::Resource& resource;
        RoomPoller poller;
        Clock::time_point due{};
        bool isBusy = false;  ///< It is in the queue, or being polled.
        int failures = 0;     ///< In a row.
    };

    std::size_t queueDue(Clock::time_point now);
    bool isAnyFailing();
    void work();
    std::optional<Fault> poll(Room& room);
    Clock::time_point dueAfter(const Room& room, Clock::time_point start,
                               const std::optional<Fault>& fault) const;

    store::Store& store_;
    const service::SiteConfig& config_;
    std::unique_ptr<Service> service_;
    std::vector<const config::Resource*> resources_;
    std::chrono::milliseconds interval_;
    std::stop_source stop_;
    Clock::time_point nextReport_{};

    std::mutex mutex_;  ///< Guards the queue, and each room's members after its poller.
    std::condition_variable_any hasWork_;
    std::deque<Room> rooms_;
    std::deque<Room*> queue_;
    std::vector<std::jthread> workers_;
};

}  // namespace caviar::workspace
