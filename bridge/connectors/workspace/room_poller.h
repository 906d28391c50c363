#pragma once

#include <chrono>
#include <map>

#include "bridge/booking/session.h"
#include "bridge/connectors/workspace/answering.h"
#include "bridge/connectors/workspace/comparing.h"

namespace caviar::workspace {

/// The ids of the room's meetings that are booked here and not over.
std::vector<std::string> knownIdsOf(const service::Transaction& tx, const config::Resource& room);

/// Keeps one room's calendar there and its bookings here in step. For one thread at a time. All
/// that it remembers only saves work, so the process may be killed at any point.
class RoomPoller {
public:
    using Clock = std::chrono::steady_clock;

    RoomPoller(store::Store& store, const service::SiteConfig& config, const config::Resource& room,
               std::unique_ptr<RoomCalendar> calendar, std::chrono::milliseconds interval);

    /// Reads what has changed, books it, commits, and then answers and writes appointments. If
    /// nothing has changed on either side, it writes nothing. Throws what Session::write does.
    std::optional<Fault> poll();

private:
    /// An answer that the service has taken, and that its calendar does not show yet.
    struct SentAnswer {
        std::string version;
        int times = 0;
    };

    std::string stampOf(const service::Transaction& tx) const;
    std::optional<Fault> followChanges(std::vector<Entry> entries);
    /// `agreed` is the stamp that the last poll ended with.
    void book(service::Session& session, const Meetings& meetings, const std::string& agreed);
    void book(service::Session& session, const std::vector<Case>& cases);
    std::optional<Fault> send(const std::vector<std::pair<std::string, DueAnswer>>& answers);

    store::Store& store_;
    const service::SiteConfig& config_;
    const config::Resource& room_;
    std::unique_ptr<RoomCalendar> calendar_;
    std::chrono::milliseconds interval_;

    std::string stamp_;  ///< Of the bookings here that the calendar last agreed with; else empty.
    Clock::time_point nextFullRead_{};
    std::vector<std::string> knownIds_;
    std::optional<Fault> rejection_;  ///< Of a write, which is tried again at the next full read.
    std::map<std::string, SentAnswer> sent_;
    bool hasMoreToDo_ = false;
};

}  // namespace caviar::workspace
