#include "bridge/site/links.h"

#include <fmt/core.h>

#include <array>

#include "bridge/site/directory.h"
#include "caldav/paths.h"
#include "mapping/ical/text.h"

namespace caviar::service {
namespace {

constexpr std::array<std::string_view, 6> linkNames{"feed", "visit", "display",
                                                    "sign", "board", "poster"};

/// So that a board may have any name, whatever the users and resources are called.
constexpr std::string_view boardPrefix = "board:";

bool hasExpired(const Work& work, const store::Link& link) {
    const auto calendar = work.calendars.find(link.subject, caldav::defaultCalendarName);
    const std::optional<core::Tick> end =
        calendar ? work.occurrences.lastEnd(calendar->id) : std::nullopt;
    const auto days = static_cast<core::Tick>(work.setup.settings().site.visitLinkDays);
    return end.value_or(link.made + core::oneDay) < mapping::tickOf(work.now) - days * core::oneDay;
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

std::optional<std::string> subjectFor(const Work& work, Link kind, std::string_view name) {
    if (kind == Link::Board || kind == Link::Poster) {
        const std::string board =
            ical::lower(name.substr(name.starts_with(boardPrefix) ? boardPrefix.size() : 0));
        return config::isValidName(board) ? std::optional(std::string(boardPrefix) + board)
                                          : std::nullopt;
    }
    const std::optional<mapping::Party> party = partyNamed(work, name);
    const bool fits =
        party && (kind == Link::Feed || (kind == Link::Visit ? party->role == mapping::Role::Visitor
                                                             : party->isResource()));
    return fits ? std::optional(party->id) : std::nullopt;
}

std::string pathOf(Link kind, std::string_view token) {
    if (kind == Link::Feed) return fmt::format("/feeds/{}.ics", token);
    return fmt::format("/{}/{}", kind == Link::Visit ? "visit" : "display", token);
}

void revoke(Work& work, Link kind, const std::string& subject) {
    work.database.dependOn({"links " + subject});
    work.links.revoke(nameOf(kind), subject);
    if (kind == Link::Visit) work.links.revoke(nameOf(Link::Feed), subject);
}

std::optional<std::string> feedPathOfVisit(Work& work, std::string_view token) {
    const std::optional<store::Link> page = work.links.find(token);
    if (!page) return {};
    work.database.dependOn({"links " + page->subject});
    return pathFor(work, Link::Feed, page->subject);
}

std::string pathFor(Work& work, Link kind, const std::string& subject, bool rotate) {
    if (rotate) revoke(work, kind, subject);
    const std::optional<store::Link> old = work.links.find(nameOf(kind), subject);
    if (old && kind == Link::Visit && hasExpired(work, *old)) {
        work.links.revoke(nameOf(kind), subject);
    }
    return pathOf(kind, work.links.tokenFor(nameOf(kind), subject, mapping::tickOf(work.now)));
}

std::string linkFor(Work& work, Link kind, const std::string& subject, bool rotate) {
    return work.setup.publicUrl() + pathFor(work, kind, subject, rotate);
}

std::optional<mapping::Party> partyOfLink(const Work& work, Link kind, std::string_view token) {
    const std::optional<store::Link> link = work.links.find(token);
    if (!link || link->kind != nameOf(kind) || (kind == Link::Visit && hasExpired(work, *link))) {
        return {};
    }
    std::optional<mapping::Party> party = partyNamed(work, link->subject);
    // A visitor may have become a user.
    return party && party->id == link->subject ? party : std::nullopt;
}

void revokeExpiredLinks(Work& work) {
    for (const store::Link& each : work.links.all()) {
        if (each.kind == nameOf(Link::Visit) && hasExpired(work, each)) {
            work.links.revoke(each.kind, each.subject);
        }
    }
}

std::optional<Screen> screenOf(const Work& work, std::string_view token) {
    const store::Link link = work.links.find(token).value_or(store::Link{});
    const Link kind = linkNamed(link.kind).value_or(Link::Feed);
    if (kind == Link::Board || kind == Link::Poster) {
        return Screen{link.subject, nullptr, kind == Link::Board};
    }
    const config::Resource* room = work.setup.resource(link.subject);
    if (room == nullptr || (kind != Link::Display && kind != Link::Sign)) return {};
    return Screen{link.subject, room, kind == Link::Display};
}

std::string nameOfScreen(const Setup& setup, const std::string& subject) {
    const config::Resource* room = setup.resource(subject);
    return room != nullptr ? room->name : subject.substr(subject.find(':') + 1);
}

}  // namespace caviar::service
