#include "bridge/site/people/links.h"

#include <fmt/core.h>

#include <array>

#include "bridge/site/people/directory.h"
#include "bridge/store/people/links.h"
#include "caldav/paths.h"
#include "mapping/ical/text.h"

namespace caviar::service {
namespace {

constexpr std::array<std::string_view, 6> linkNames{"feed", "visit", "display",
                                                    "sign", "board", "poster"};

/// The prefix keeps a board's name from clashing with those of users and resources.
constexpr std::string_view boardPrefix = "board:";

bool hasExpired(const Transaction& tx, const store::Link& link) {
    const auto calendar = tx.calendars.find(link.subject, caldav::defaultCalendarName);
    const std::optional<core::Tick> end =
        calendar ? tx.occurrences.lastEnd(calendar->id) : std::nullopt;
    const auto days = static_cast<core::Tick>(tx.config.settings().site.visitLinkDays);
    return end.value_or(link.made + core::oneDay) < mapping::tickOf(tx.now) - days * core::oneDay;
}

}  // namespace

std::string_view nameOf(Link kind) {
    return linkNames.at(static_cast<std::size_t>(kind));
}

std::optional<Link> linkNamed(std::string_view name) {
    const auto* found = std::find(linkNames.begin(), linkNames.end(), name);
    return found != linkNames.end() ? std::optional(static_cast<Link>(found - linkNames.begin()))
                                    : std::nullopt;
}

Link readOnly(Link kind) {
    if (kind == Link::Display) return Link::Sign;
    return kind == Link::Board ? Link::Poster : kind;
}

std::optional<std::string> subjectFor(const Transaction& tx, Link kind, std::string_view name) {
    if (kind == Link::Board || kind == Link::Poster) {
        const std::string board =
            ical::lower(name.substr(name.starts_with(boardPrefix) ? boardPrefix.size() : 0));
        return config::isValidName(board) ? std::optional(std::string(boardPrefix) + board)
                                          : std::nullopt;
    }
    const std::optional<mapping::Party> party = partyNamed(tx, name);
    const bool fits =
        party && (kind == Link::Feed || (kind == Link::Visit ? party->role == mapping::Role::Visitor
                                                             : party->isResource()));
    return fits ? std::optional(party->id) : std::nullopt;
}

std::string pathOf(Link kind, std::string_view token) {
    if (kind == Link::Feed) return fmt::format("/feeds/{}.ics", token);
    return fmt::format("/{}/{}", kind == Link::Visit ? "visit" : "display", token);
}

void revoke(Transaction& tx, Link kind, const std::string& subject) {
    tx.database.dependOn({"links " + subject});
    store::Links(tx.database).revoke(nameOf(kind), subject);
    if (kind == Link::Visit) store::Links(tx.database).revoke(nameOf(Link::Feed), subject);
}

std::optional<std::string> feedPathOfVisit(Transaction& tx, std::string_view token) {
    const std::optional<store::Link> page = store::Links(tx.database).find(token);
    if (!page) return {};
    tx.database.dependOn({"links " + page->subject});
    return pathFor(tx, Link::Feed, page->subject);
}

std::string pathFor(Transaction& tx, Link kind, const std::string& subject, bool rotate) {
    if (rotate) revoke(tx, kind, subject);
    const std::optional<store::Link> old = store::Links(tx.database).find(nameOf(kind), subject);
    if (old && kind == Link::Visit && hasExpired(tx, *old)) {
        store::Links(tx.database).revoke(nameOf(kind), subject);
    }
    return pathOf(
        kind, store::Links(tx.database).tokenFor(nameOf(kind), subject, mapping::tickOf(tx.now)));
}

std::string linkFor(Transaction& tx, Link kind, const std::string& subject, bool rotate) {
    return tx.config.publicUrl() + pathFor(tx, kind, subject, rotate);
}

std::optional<mapping::Party> partyOfLink(const Transaction& tx, Link kind,
                                          std::string_view token) {
    const std::optional<store::Link> link = store::Links(tx.database).find(token);
    if (!link || link->kind != nameOf(kind) || (kind == Link::Visit && hasExpired(tx, *link))) {
        return {};
    }
    std::optional<mapping::Party> party = partyNamed(tx, link->subject);
    // A visitor may have become a user.
    return party && party->id == link->subject ? party : std::nullopt;
}

void revokeExpiredLinks(Transaction& tx) {
    for (const store::Link& each : store::Links(tx.database).all()) {
        if (each.kind == nameOf(Link::Visit) && hasExpired(tx, each)) {
            store::Links(tx.database).revoke(each.kind, each.subject);
        }
    }
}

std::optional<Screen> screenOf(const Transaction& tx, std::string_view token) {
    const store::Link link = store::Links(tx.database).find(token).value_or(store::Link{});
    const Link kind = linkNamed(link.kind).value_or(Link::Feed);
    if (kind == Link::Board || kind == Link::Poster) {
        return Screen{link.subject, nullptr, kind == Link::Board};
    }
    const config::Resource* room = tx.config.resource(link.subject);
    if (room == nullptr || (kind != Link::Display && kind != Link::Sign)) return {};
    return Screen{link.subject, room, kind == Link::Display};
}

std::set<std::string> tokensOfScreens(const Transaction& tx) {
    const std::vector<std::string> tokens =
        store::Links(tx.database).tokensExcept(nameOf(Link::Feed), nameOf(Link::Visit));
    return {tokens.begin(), tokens.end()};
}

std::string nameOfScreen(const SiteConfig& config, const std::string& subject) {
    const config::Resource* room = config.resource(subject);
    return room != nullptr ? room->name : subject.substr(subject.find(':') + 1);
}

}  // namespace caviar::service
