#pragma once

#include <chrono>
#include <functional>

#include "mapping/ical/date_time.h"

namespace caviar::service {

/// Tells the present time. Any thread may call it.
using TimeSource = std::function<ical::Instant()>;

/// The system's time. The service asks SiteConfig::now instead, so that a test can set the time.
inline ical::Instant currentTime() {
    return std::chrono::floor<ical::Seconds>(std::chrono::system_clock::now());
}

}  // namespace caviar::service
