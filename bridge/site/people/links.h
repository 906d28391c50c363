#pragma once

// Secret addresses, which need no login.

#include "bridge/site/transaction.h"

namespace caviar::service {

/// A sign is a read-only display, and a poster is a read-only board.
enum class Link : std::uint8_t { Feed, Visit, Display, Sign, Board, Poster };

/// The name under which the kind is stored, such as "feed".
std::string_view nameOf(Link kind);
std::optional<Link> linkNamed(std::string_view name);

/// Maps Display to Sign and Board to Poster. Other kinds are returned unchanged.
Link readOnly(Link kind);

/// Converts a name that an administrator typed to the subject under which its link is stored. Empty
/// if the name cannot have that kind of link.
std::optional<std::string> subjectFor(const Transaction& tx, Link kind, std::string_view name);

std::string pathOf(Link kind, std::string_view token);
/// A visitor's page gives out their feed, so the feed is revoked with it.
void revoke(Transaction& tx, Link kind, const std::string& subject);
/// The path of the feed that the visitor's page with this token offers. Creates the feed if
/// necessary. Empty if the page has been revoked meanwhile.
std::optional<std::string> feedPathOfVisit(Transaction& tx, std::string_view token);
/// The path of the subject's link, which is created if necessary. `rotate` revokes the old link.
std::string pathFor(Transaction& tx, Link kind, const std::string& subject, bool rotate = false);
/// Like `pathFor`, but returns the whole URL.
std::string linkFor(Transaction& tx, Link kind, const std::string& subject, bool rotate = false);

/// The party that a feed's or a visit's token belongs to. A visit link expires some days after the
/// visitor's last booking.
std::optional<mapping::Party> partyOfLink(const Transaction& tx, Link kind, std::string_view token);
/// Revokes expired visit links, so that the visitor's next booking does not make them valid again.
void revokeExpiredLinks(Transaction& tx);

struct Screen {
    std::string subject;
    const config::Resource* room = nullptr;  ///< Null for a board of all rooms.
    bool acts = false;
};

std::optional<Screen> screenOf(const Transaction& tx, std::string_view token);
/// The tokens of all displays and boards.
std::set<std::string> tokensOfScreens(const Transaction& tx);
/// The room's name, or the board's.
std::string nameOfScreen(const SiteConfig& config, const std::string& subject);

}  // namespace caviar::service
