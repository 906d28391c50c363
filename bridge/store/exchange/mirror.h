#pragma once

// What is known of the calendar server behind this one, and of outside sources.

#include "bridge/store/database.h"

namespace caviar::store {

/// Someone whose password the upstream has accepted.
struct UpstreamLogin {
    std::string login;  ///< As they type it, in lower case.
    std::string user;
    std::string principal;
    std::string home;       ///< The path of their calendars.
    std::string addresses;  ///< Their addresses as an organizer, one per line.
    /// For logins while the upstream is down. Cleared if it refuses the password.
    std::string passwordHash;
    std::int64_t verified = 0;
};

/// An object in someone's calendar on the upstream, as it was when last seen.
struct Remote {
    std::string path;
    std::string owner{};
    std::string etag{};        ///< Empty while the object needs to be checked again.
    std::string uid{};         ///< Empty unless it invites a resource.
    std::string tag{};         ///< The tag that its booking had then.
    bool unsettled = false;    ///< Its ETag is to change once more.
    std::string formerEtag{};  ///< The ETag before that extra change.
};

struct SourceState {
    std::string id;
    std::string url{};  ///< A hash of the URL.
    std::string etag{};
    std::string lastModified{};
    std::string text{};  ///< Of the last whole fetch.
    std::int64_t fetched = 0;
    std::string error{};    ///< Of the last attempt.
    std::string refused{};  ///< A line for each refused event.
};

class Mirror {
public:
    explicit Mirror(Database& database) : database_(database) {}

    std::optional<UpstreamLogin> login(std::string_view login) const;
    /// The latest login of each user.
    std::vector<UpstreamLogin> logins() const;
    /// The login of the user whose home contains the path.
    std::optional<UpstreamLogin> ownerOf(std::string_view path) const;
    bool hasAddress(std::string_view user, std::string_view address) const;
    void save(const UpstreamLogin& login);

    std::optional<Remote> remote(std::string_view path) const;
    /// `path` ends in a slash.
    std::vector<Remote> remotesUnder(std::string_view path) const;
    std::vector<Remote> remotesOf(std::string_view owner, std::string_view uid) const;
    /// All of the owner's objects that have a booking.
    std::vector<Remote> remotesOf(std::string_view owner) const;
    /// The objects whose booking has since changed here, or that need to be checked again.
    std::vector<Remote> pending(std::string_view owner, std::string_view external) const;
    void save(const Remote& remote);
    void forget(const Remote& remote);

    /// A blank one if there is none.
    SourceState source(const std::string& id) const;
    std::vector<std::string> sourceIds() const;
    void save(const SourceState& source);
    void forget(const SourceState& source);

private:
    Database& database_;
};

}  // namespace caviar::store
