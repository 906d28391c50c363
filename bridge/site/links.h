#pragma once

// Secret addresses, which need no login.

#include "bridge/site/transaction.h"

namespace caviar::service {

/// A sign is a display, and a poster a board, that can only be read.
enum class Link : std::uint8_t { Feed, Visit, Display, Sign, Board, Poster };

/// As it is stored, such as "feed".
std::string_view nameOf(Link kind);
std::optional<Link> linkNamed(std::string_view name);

/// A sign for a display, a poster for a board, and otherwise the same.
Link readOnly(Link kind);

/// What a link of that kind is stored under, for what an administrator types; empty if that can
/// have no such link.
std::optional<std::string> subjectFor(const Transaction& tx, Link kind, std::string_view name);

std::string pathOf(Link kind, std::string_view token);
/// A visitor's page gives out their feed, so the feed is revoked with it.
void revoke(Transaction& tx, Link kind, const std::string& subject);
/// The feed that the page with this token gives out, made if there is none. Empty if the page has
/// been revoked meanwhile.
std::optional<std::string> feedPathOfVisit(Transaction& tx, std::string_view token);
/// Made if there is none. `rotate` revokes the one before.
std::string pathFor(Transaction& tx, Link kind, const std::string& subject, bool rotate = false);
/// The whole URL.
std::string linkFor(Transaction& tx, Link kind, const std::string& subject, bool rotate = false);

/// Whom the token of a feed or a visit is for. The latter expires some days after their last
/// booking.
std::optional<mapping::Party> partyOfLink(const Transaction& tx, Link kind, std::string_view token);
/// So that the next visit does not bring an expired link back to life.
void revokeExpiredLinks(Transaction& tx);

struct Screen {
    std::string subject;
    const config::Resource* room = nullptr;  ///< Null for a board of all rooms.
    bool acts = false;
};

std::optional<Screen> screenOf(const Transaction& tx, std::string_view token);
/// The room's name, or the board's.
std::string nameOfScreen(const SiteConfig& config, const std::string& subject);

}  // namespace caviar::service
