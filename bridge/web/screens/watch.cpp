#include "bridge/web/screens/watch.h"

#include <fmt/core.h>

#include <utility>

#include "bridge/features/displays/door.h"
#include "bridge/site/links.h"
#include "bridge/store/events/notices.h"
#include "caldav/paths.h"

namespace caviar::web {
namespace {

constexpr std::chrono::seconds heartbeat{4};

std::int64_t revisionOf(const service::Transaction& tx, const std::string& resource) {
    return tx.calendars.find(resource, caldav::defaultCalendarName)
        .value_or(store::Calendar{})
        .revision;
}

std::int64_t revisionOf(const service::Transaction& tx, const service::Screen& screen) {
    std::int64_t sum = 0;
    if (screen.room == nullptr) {
        for (const config::Resource& each : tx.config.settings().resources) {
            sum += revisionOf(tx, each.id);
        }
        return sum;
    }
    for (const core::Neighbour& each : tx.config.withId(screen.subject)->neighbours) {
        sum += revisionOf(tx, each.room.text());
    }
    return sum;
}

}  // namespace

std::optional<std::string> Watch::operator()() {
    const auto now = std::chrono::steady_clock::now();
    const std::pair state(site_.edition(), mapping::tickOf(service::currentTime()) / 60);
    if (std::exchange(looked_, state) != state) {
        std::string stamp;
        try {
            stamp = site_.visit([&](service::Session& session) { return stampOf(session.read()); });
        } catch (const store::StorageError&) {
            return {};  // The display says that it is cut off, and reconnects.
        }
        if (stamp.empty()) return {};
        if (std::exchange(stamp_, stamp) != stamp) {
            sent_ = now;
            return "data: change\n\n";
        }
    }
    if (now < sent_ + heartbeat) return "";
    sent_ = now;
    return "data: alive\n\n";
}

std::string Watch::stampOf(service::Transaction& tx) {
    const std::optional<service::Screen> screen = screenOf(tx, token_);
    if (!screen) return "";
    const std::string own = fmt::format("{} {} {}", minuteOf(tx), revisionOf(tx, *screen),
                                        store::noticesVersion(tx.database));
    const bool stands =
        own == own_ && stamp_ == fmt::format("{} {}", own, revisionOf(tx, suggested_));
    if (!stands && screen->room != nullptr) {
        const bool taken = !isFree(tx, *screen->room, {minuteOf(tx) + 1, minuteOf(tx) + 60});
        const config::Resource* other = taken ? nearestFree(tx, *screen->room) : nullptr;
        suggested_ = other != nullptr ? other->id : "";
    }
    own_ = own;
    return stands ? stamp_ : fmt::format("{} {}", own, revisionOf(tx, suggested_));
}

}  // namespace caviar::web
