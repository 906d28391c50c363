#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>

#include "bridge/booking/live_site.h"
#include "bridge/site/people/links.h"
#include "core/noticeboard.h"

namespace caviar::web {

/// Knows when each screen has something new to show. After a change it reads the database once for
/// all screens, and looks only at the rooms whose calendars have changed. Thread-safe.
class ScreenStamps {
public:
    explicit ScreenStamps(service::LiveSite& site) : site_(site) {}

    /// A value that changes whenever the screen's content does. Empty if there is no such screen.
    /// Throws store::StorageError.
    std::optional<std::size_t> of(const std::string& token);

private:
    struct Room {
        std::int64_t revision = -1;  ///< Of its calendar and its neighbours', added up.
        std::size_t today = 0;       ///< A hash of what a board shows of it.
        std::size_t door = 0;        ///< A hash of what its own display shows.
        bool taken = false;
    };
    struct Watched {
        service::Screen screen;
        const config::Resource* suggested = nullptr;  ///< The free room that it points to.
        std::size_t suggestedFor = 0;                 ///< The state of the two rooms at that time.
        std::size_t stamp = 0;
    };

    bool update(const std::string& token);
    void lookAgain(service::Transaction& tx);
    void watch(service::Transaction& tx, const std::string& token);
    void restamp(service::Transaction& tx, Watched& watched);
    std::size_t stampOfDoor(service::Transaction& tx, Watched& watched);
    std::size_t stampOfBoard(const service::Transaction& tx);
    const Room& roomOf(const service::Transaction& tx, const config::Resource& resource);

    service::LiveSite& site_;
    std::mutex mutex_;

    // When one of these two changes, all that follows is worked out afresh.
    std::shared_ptr<const service::SiteConfig> config_;
    core::Tick minute_ = 0;

    std::optional<std::int64_t> edition_;
    std::map<std::string, std::int64_t, std::less<>> revisions_;
    std::shared_ptr<const core::Notices> notices_;
    std::map<const config::Resource*, Room> rooms_;
    std::optional<std::size_t> board_;
    std::map<std::string, Watched> watched_;  ///< By token.
};

}  // namespace caviar::web
