#pragma once

#include "bridge/booking/live_site.h"

namespace caviar::web {

/// The server-sent events of one screen: "change" when it has something new to show, and "alive"
/// every few seconds. It is polled, and reads nothing until the database or the minute has changed.
class Watch {
public:
    Watch(service::LiveSite& site, std::string token) : site_(site), token_(std::move(token)) {}

    /// What there is to send; nothing once the link is revoked.
    std::optional<std::string> operator()();

private:
    /// A value that changes whenever the screen's content does. Empty if there is no such screen.
    std::string stampOf(service::Transaction& tx);

    service::LiveSite& site_;
    std::string token_;
    std::pair<std::int64_t, std::int64_t> looked_;  ///< The database's edition, and the minute.
    std::string own_;                               ///< The stamp, apart from the suggested room's.
    std::string suggested_;  ///< The free room that it shows while its own is taken.
    std::string stamp_;
    std::chrono::steady_clock::time_point sent_;
};

}  // namespace caviar::web
