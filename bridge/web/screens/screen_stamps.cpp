#include "bridge/web/screens/screen_stamps.h"

#include <functional>
#include <set>
#include <utility>

#include "bridge/features/displays/door.h"
#include "bridge/features/displays/notices.h"
#include "bridge/store/events/site_queries.h"

namespace caviar::web {
namespace {

/// A hash of all the values, in their order.
template <class... Values>
std::size_t hashOf(const Values&... values) {
    std::size_t hash = 0;
    const auto mix = [&](std::size_t more) {
        hash = (hash + more + 1) * 0x9E37'79B9'7F4A'7C15U;
        hash ^= hash >> 29U;
    };
    (mix(std::hash<Values>()(values)), ...);
    return hash;
}

std::size_t hashOfShown(const service::Appointment& each) {
    return hashOf(each.record.id, each.record.owner, each.time.begin, each.time.end, each.kind,
                  each.isPrivate, each.isPrivate ? std::string() : each.title);
}

/// The buttons for the pages, and the page that is selected, with its values.
std::size_t hashOfNotices(const core::Notices& notices, const service::Screen& screen) {
    std::size_t hash = 0;
    for (const auto& [page, contents] : notices.pages) {
        if (screen.acts) hash = hashOf(hash, page.text(), contents.title);
    }
    const auto selection = notices.selections.find(core::Display(screen.subject));
    if (selection == notices.selections.end()) return hash;
    const core::Contents& shown = notices.pages.at(selection->second);
    const std::string text = shown.title + '\n' + shown.body;
    for (const auto& [name, value] : notices.values) {
        if (text.find(name.text()) == std::string::npos) continue;
        hash = hashOf(hash, value.number, value.updated, value.byHand);
    }
    return hashOf(hash, selection->second.text(), text);
}

}  // namespace

std::optional<std::size_t> ScreenStamps::of(const std::string& token) {
    const std::lock_guard lock(mutex_);
    while (!update(token)) {
    }
    const auto found = watched_.find(token);
    return found != watched_.end() ? std::optional(found->second.stamp) : std::nullopt;
}

/// Returns false if the configuration was replaced meanwhile, and it must be called again.
bool ScreenStamps::update(const std::string& token) {
    const std::shared_ptr<const service::SiteConfig> config = site_.config();
    const core::Tick minute = mapping::tickOf(config->now()) / 60;
    if (config != config_ || minute != minute_) {
        watched_.clear();
        rooms_.clear();
        edition_.reset();
        config_ = config;
        minute_ = minute;
    }
    const std::int64_t edition = site_.edition();
    if (edition == edition_ && watched_.contains(token)) return true;
    return site_.visit([&](service::Session& session) {
        if (&session.config() != config.get()) return false;
        if (edition != edition_) lookAgain(session.read());
        edition_ = edition;
        if (!watched_.contains(token)) watch(session.read(), token);
        return true;
    });
}

void ScreenStamps::lookAgain(service::Transaction& tx) {
    revisions_ = store::revisionsOfResources(tx.database);
    notices_ = noticesOf(tx);
    board_.reset();
    const std::set<std::string> tokens = tokensOfScreens(tx);
    std::erase_if(watched_, [&](const auto& each) { return !tokens.contains(each.first); });
    for (auto& [token, watched] : watched_) restamp(tx, watched);
}

void ScreenStamps::watch(service::Transaction& tx, const std::string& token) {
    std::optional<service::Screen> screen = screenOf(tx, token);
    if (!screen) return;
    Watched watched{std::move(*screen)};
    restamp(tx, watched);
    watched_.emplace(token, std::move(watched));
}

void ScreenStamps::restamp(service::Transaction& tx, Watched& watched) {
    const service::Screen& screen = watched.screen;
    std::size_t rooms = 0;
    if (screen.room != nullptr) {
        rooms = stampOfDoor(tx, watched);
    } else if (!notices_->selections.contains(core::Display(screen.subject))) {
        rooms = stampOfBoard(tx);
    }
    watched.stamp = hashOf(minute_, config_.get(), rooms, hashOfNotices(*notices_, screen));
}

/// Another room is looked for only when this one or the suggested one changes, or the minute.
std::size_t ScreenStamps::stampOfDoor(service::Transaction& tx, Watched& watched) {
    const config::Resource& resource = *watched.screen.room;
    const Room& room = roomOf(tx, resource);
    const auto both = [&] {
        return hashOf(room.today,
                      watched.suggested != nullptr ? roomOf(tx, *watched.suggested).today : 0);
    };
    if (both() != watched.suggestedFor) {
        const bool suggests = room.taken && resource.role == mapping::Role::Conference;
        watched.suggested = suggests ? nearestFree(tx, resource) : nullptr;
        watched.suggestedFor = both();
    }
    return hashOf(room.door, watched.suggested);
}

std::size_t ScreenStamps::stampOfBoard(const service::Transaction& tx) {
    if (board_) return *board_;
    std::size_t hash = 0;
    for (const config::Resource& each : tx.config.settings().resources) {
        if (each.role == mapping::Role::Conference) hash = hashOf(hash, roomOf(tx, each).today);
    }
    board_ = hash;
    return hash;
}

const ScreenStamps::Room& ScreenStamps::roomOf(const service::Transaction& tx,
                                               const config::Resource& resource) {
    std::int64_t revision = 0;
    for (const core::Neighbour& each : tx.config.withId(resource.id)->neighbours) {
        const auto found = revisions_.find(each.room.text());
        if (found != revisions_.end()) revision += found->second;
    }
    Room& room = rooms_[&resource];
    if (room.revision == revision) return room;
    const service::Door door = doorOf(tx, resource);
    const core::Tick today = dateOf(minuteOf(tx), tx.config);
    std::size_t ofToday = 0;
    for (const service::Appointment& each : door.appointments) {
        if (dateOf(each.time.begin, tx.config) > today) break;
        ofToday = hashOf(ofToday, hashOfShown(each));
    }
    const std::size_t ofDoor =
        hashOf(ofToday, door.next ? hashOfShown(*door.next) : 0,
               door.awaited ? door.awaited->time.begin : 0, door.now && isInReach(tx, *door.now));
    room = {revision, ofToday, ofDoor, door.now.has_value()};
    return room;
}

}  // namespace caviar::web
