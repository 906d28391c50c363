#pragma once

#include "bridge/store/database.h"

namespace caviar::store {

struct User {
    /// Stored as bits, so the numbers never change.
    enum Role : std::uint8_t { Admin = 1, Desk = 2, Editor = 4 };

    std::string name;
    std::string email;
    std::string fullName;
    unsigned roles = 0;
    std::string passwordHash{};  ///< Empty once they are removed.

    bool is(Role role) const { return (roles & role) != 0; }
    bool isActive() const { return !passwordHash.empty(); }
    bool operator==(const User&) const = default;
};

/// Accounts, and who has shared their calendars with whom.
class Users {
public:
    explicit Users(Database& database) : database_(database) {}

    /// Also finds a user who was removed.
    std::optional<User> named(std::string_view name) const;
    std::optional<User> withEmail(std::string_view email) const;
    /// By name or by address, as people log in.
    std::optional<User> withLogin(std::string_view login) const {
        return login.find('@') == std::string_view::npos ? named(login) : withEmail(login);
    }
    std::vector<User> active() const;
    /// Adds or replaces.
    void save(const User& user);
    /// Adds or renames an owner of bookings who has no login: an organizer known by mail, a source.
    void addOwner(const User& owner);
    /// Gives the user the bookings that they made by mail before they had an account.
    void inherit(const User& user);
    /// Takes away their login, their shares and their links. Their data stays.
    void remove(std::string_view name);
    /// Moves all that a removed user owns to another name, which frees theirs.
    void retire(std::string_view name, std::string_view newName);

    std::vector<std::string> proxiesOf(std::string_view owner, bool writes) const;
    std::vector<std::string> proxyFor(std::string_view proxy, bool writes) const;
    bool isProxy(std::string_view proxy, std::string_view owner, bool writes) const;
    void setProxies(std::string_view owner, bool writes, const std::vector<std::string>& proxies);

private:
    Database& database_;
};

}  // namespace caviar::store
