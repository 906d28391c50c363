#include "bridge/web/screens/watch.h"

#include <utility>

namespace caviar::web {
namespace {

constexpr std::chrono::seconds heartbeat{4};

}  // namespace

std::optional<std::string> Watch::operator()() {
    std::optional<std::size_t> stamp;
    try {
        stamp = stamps_.of(token_);
    } catch (const store::StorageError&) {
        return {};  // The display says that it is cut off, and reconnects.
    }
    if (!stamp) return {};
    const bool changed = std::exchange(stamp_, stamp) != stamp;
    const auto now = std::chrono::steady_clock::now();
    if (!changed && now < sent_ + heartbeat) return "";
    sent_ = now;
    return changed ? "data: change\n\n" : "data: alive\n\n";
}

}  // namespace caviar::web
