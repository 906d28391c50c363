#pragma once

#include <chrono>
#include <stop_token>

#include "config/settings.h"

namespace caviar::net {

/// The limits for one exchange with another server, and the certificate authorities to trust.
struct Bounds {
    std::chrono::seconds time{30};
    std::size_t bytes = std::size_t{1} << 20U;
    std::filesystem::path caFile{};  ///< Empty for the system's authorities.
    std::stop_token stop{};
};

}  // namespace caviar::net
