#include "bridge/http/metrics.h"

#include <fmt/core.h>

#include <algorithm>
#include <ctime>

#include "bridge/connectors/workspace/rooms.h"
#include "bridge/store/exchange/mail_queue.h"

namespace caviar::http {
namespace {

std::string heading(std::string_view name, std::string_view type, std::string_view help) {
    return fmt::format("# HELP {0} {2}\n# TYPE {0} {1}\n", name, type, help);
}

template <class Number>
std::string single(std::string_view name, std::string_view type, std::string_view help,
                   Number value) {
    return heading(name, type, help) + fmt::format("{} {}\n", name, value);
}

/// Rooms in Microsoft 365 and Google Workspace. An id has nothing that a label must escape.
std::string aboutConnectedRooms(const service::Transaction& tx) {
    using Kind = workspace::Fault::Kind;
    constexpr auto reasons =
        std::to_array<std::pair<Kind, std::string_view>>({{Kind::Login, "login"},
                                                          {Kind::Forbidden, "forbidden"},
                                                          {Kind::NotFound, "not_found"},
                                                          {Kind::Throttled, "throttled"},
                                                          {Kind::Unreachable, "unreachable"},
                                                          {Kind::Rejected, "rejected"}});
    std::string lags;
    std::string faults;
    std::string clashes;
    for (const config::Resource* room : workspace::connectedRooms(tx.config)) {
        const workspace::Health health = workspace::healthOf(tx, *room);
        if (health.isDisconnected) continue;
        lags += fmt::format("caviar_room_lag_seconds{{room=\"{}\"}} {}\n", room->id,
                            health.lag.count());
        for (const auto& [kind, name] : reasons) {
            faults += fmt::format("caviar_room_failing{{room=\"{}\",reason=\"{}\"}} {:d}\n",
                                  room->id, name, health.fault && health.fault->kind == kind);
        }
        clashes +=
            fmt::format("caviar_room_clashes{{room=\"{}\"}} {}\n", room->id, health.clashes.size());
    }
    if (lags.empty()) return "";
    return heading("caviar_room_lag_seconds", "gauge",
                   "For how long the room's polls have failed.") +
           lags + heading("caviar_room_failing", "gauge", "Whether they fail, and why.") + faults +
           heading("caviar_room_clashes", "gauge",
                   "Meetings that have the room there, but not here.") +
           clashes;
}

}  // namespace

void Metrics::count(std::string_view method, int status, Clock::duration time) {
    const auto row = std::find(methods.begin(), methods.end() - 1, method) - methods.begin();
    const auto bucket = std::lower_bound(bounds.begin(), bounds.end(),
                                         std::chrono::duration<double>(time).count()) -
                        bounds.begin();
    ++requests_.at(static_cast<std::size_t>(row))
          .at(static_cast<std::size_t>(std::clamp(status, 0, 599)));
    ++durations_.at(static_cast<std::size_t>(bucket));
    nanoseconds_ += static_cast<std::uint64_t>(std::chrono::nanoseconds(time).count());
}

caldav::Response Metrics::toResponse(const service::Transaction& tx) const {
    std::string text =
        heading("caviar_requests_total", "counter", "Requests that were read whole and served.");
    for (std::size_t row = 0; row < methods.size(); ++row) {
        for (std::size_t status = 0; status < requests_.at(row).size(); ++status) {
            const std::uint64_t count = requests_.at(row).at(status);
            if (count > 0) {
                text += fmt::format("caviar_requests_total{{method=\"{}\",status=\"{}\"}} {}\n",
                                    methods.at(row), status, count);
            }
        }
    }
    text += heading("caviar_request_seconds", "histogram", "The time taken to serve one.");
    std::uint64_t count = 0;
    for (std::size_t bucket = 0; bucket < durations_.size(); ++bucket) {
        count += durations_.at(bucket);
        text += fmt::format("caviar_request_seconds_bucket{{le=\"{}\"}} {}\n",
                            bucket < bounds.size() ? fmt::format("{}", bounds.at(bucket)) : "+Inf",
                            count);
    }
    text += fmt::format("caviar_request_seconds_sum {}\ncaviar_request_seconds_count {}\n",
                        static_cast<double>(nanoseconds_) / 1e9, count);
    text += single("caviar_mail_waiting", "gauge", "Mails that have yet to be sent.",
                   store::MailQueue(tx.database).count(false));
    text +=
        single("caviar_mail_refused", "gauge", "Mails that the mail server has refused for good.",
               store::MailQueue(tx.database).count(true));
    text += aboutConnectedRooms(tx);
    text += single("process_cpu_seconds_total", "counter", "CPU time used.",
                   static_cast<double>(std::clock()) / CLOCKS_PER_SEC);
    text += single("process_start_time_seconds", "gauge", "When the server started.",
                   mapping::tickOf(started_));
    return {200, {{"Content-Type", "text/plain; version=0.0.4; charset=utf-8"}}, std::move(text)};
}

}  // namespace caviar::http
