#pragma once

#include <chrono>
#include <optional>
#include <string>

#include "bridge/web/screens/screen_stamps.h"

namespace caviar::web {

/// The server-sent events of one screen: "change" when it has something new to show, and "alive"
/// every few seconds. It is polled.
class Watch {
public:
    Watch(ScreenStamps& stamps, std::string token) : stamps_(stamps), token_(std::move(token)) {}

    /// What there is to send; nothing once the link is revoked.
    std::optional<std::string> operator()();

private:
    ScreenStamps& stamps_;
    std::string token_;
    std::optional<std::size_t> stamp_;
    std::chrono::steady_clock::time_point sent_;
};

}  // namespace caviar::web
