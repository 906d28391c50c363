#pragma once

#include <memory>

#include "bridge/net/failure.h"
#include "config/settings.h"

struct ldap;

namespace caviar::net {

/// Someone as the company's directory has them.
struct DirectoryEntry {
    std::string dn;
    std::string name;
    std::string email;
    std::string fullName;
    bool isDisabled = false;  ///< Also true if the account has expired.
    std::vector<std::string> roles{};
};

/// The directory lists nobody. That is more likely a configuration mistake than everybody leaving.
class NobodyListed : public Failure {
public:
    NobodyListed() : Failure("The base and the filter under [ldap] find nobody.") {}
};

/// LDAP or Active Directory. For one thread. Everything throws Failure.
class DirectoryServer {
public:
    /// Connects, and logs in with the site's own account if it has one.
    explicit DirectoryServer(const config::Ldap& settings);

    const config::Ldap& settings() const { return settings_; }
    void probe();
    /// Throws if a role's group is not there. `find` takes such a group to have no members.
    void requireGroups();
    /// By login or by address. Empty unless exactly one entry matches, and that is not disabled.
    /// Throws NobodyListed.
    std::optional<DirectoryEntry> find(const std::string& login);
    /// Whether `find` would find an entry. This skips the lookup of roles.
    bool has(const std::string& login) { return entryOf(login).has_value(); }
    /// Checks the password by binding. Afterwards the connection is logged in as that person.
    bool accepts(const DirectoryEntry& entry, const std::string& password);

private:
    struct Closer {
        void operator()(ldap* handle) const;
    };

    void require(int result) const;
    void connect();
    void requireAnybody();
    std::optional<DirectoryEntry> entryOf(const std::string& login);
    int bind(const std::string& dn, std::string password);
    /// Empty if the base is not there.
    std::optional<std::vector<DirectoryEntry>> search(const std::string& base, int scope,
                                                      const std::string& filter);
    bool findsAny(const std::string& base, int scope, const std::string& filter);

    config::Ldap settings_;
    std::unique_ptr<ldap, Closer> handle_;
};

}  // namespace caviar::net
