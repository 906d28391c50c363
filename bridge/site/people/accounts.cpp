#include "bridge/site/people/accounts.h"

#include <fmt/core.h>

#include "bridge/site/people/address_changes.h"
#include "bridge/site/people/directory.h"
#include "bridge/store/people/app_passwords.h"
#include "caldav/paths.h"
#include "mapping/ical/encoding.h"
#include "mapping/ical/text.h"
#include "mapping/text/wording.h"

namespace caviar::service {
namespace {

Error userExists(std::string message) {
    return {Error::Conflict, std::move(message), "user-exists"};
}

std::optional<store::User> activeUser(const Transaction& tx, const std::string& name) {
    std::optional<store::User> user = tx.users.named(name);
    return user && user->isActive() ? user : std::nullopt;
}

/// Finds a free name such as "alice~1". No login can contain a tilde, so none can clash with it.
std::string retiredName(const Transaction& tx, const std::string& name) {
    for (int number = 1;; ++number) {
        std::string candidate = fmt::format("{}~{}", name, number);
        if (!tx.users.named(candidate)) return candidate;
    }
}

}  // namespace

std::variant<store::User, Error> userFrom(std::string_view name, std::string_view email,
                                          std::string_view fullName,
                                          const std::vector<std::string>& roleNames,
                                          const mapping::Words& say, config::NamedBy namer) {
    store::User user{config::storedLogin(name), ical::lower(ical::trim(email)),
                     mapping::printable(ical::trim(fullName))};
    if (!config::isValidUserName(user.name, namer)) {
        return Error{Error::Invalid, say("error.user_name")};
    }
    if (!config::isValidAddress(user.email) || !ical::isClean(user.email)) {
        return Error{Error::Invalid,
                     say("error.address", mapping::printable(ical::inQuotes(user.email)))};
    }
    if (user.fullName.empty()) user.fullName = user.name;
    for (const auto& [word, role] : roles) {
        if (std::count(roleNames.begin(), roleNames.end(), word) > 0) user.roles |= role;
    }
    return user;
}

std::optional<Error> addUser(Transaction& tx, const store::User& user) {
    const std::optional<store::User> earlier = tx.users.named(user.name);
    if (earlier && earlier->isActive()) {
        return userExists(tx.config.words()("error.user_exists", user.name));
    }
    if (tx.config.resource(user.name) != nullptr) {
        return userExists(tx.config.words()("error.name_of_resource", user.name));
    }
    if (const mapping::Party holder = recognise(tx, user.email);
        holder.role != mapping::Role::Visitor && !holder.id.empty()) {
        return userExists(tx.config.words()("error.address_taken", user.email, holder.id));
    }
    if (earlier && earlier->email != user.email) {
        tx.users.retire(user.name, retiredName(tx, user.name));
        for (const std::string& each : formerAddressesOf(tx, user.name)) {
            forgetFormerAddress(tx, user.name, each);
        }
    }
    if (!earlier) dropLeftovers(tx, user.name);
    tx.users.save(user);
    tx.users.inherit(user);
    for (const std::string_view name : {caldav::defaultCalendarName, caldav::inboxName}) {
        ensureCalendar(tx, partyOf(user), name);
    }
    return {};
}

std::optional<Error> removeUser(Transaction& tx, const std::string& name) {
    if (!activeUser(tx, name)) return noSuchUser(name);
    tx.users.remove(name);
    return {};
}

std::optional<Error> setPassword(Transaction& tx, const std::string& name,
                                 const std::string& hash) {
    std::optional<store::User> user = activeUser(tx, name);
    if (!user) return noSuchUser(name);
    user->passwordHash = hash;
    tx.users.save(*user);
    return {};
}

std::optional<Error> amendUser(Transaction& tx, const store::User& amended) {
    std::optional<store::User> user = activeUser(tx, amended.name);
    if (!user) return noSuchUser(amended.name);
    user->fullName = amended.fullName;
    user->roles = amended.roles;
    if (!amended.passwordHash.empty()) user->passwordHash = amended.passwordHash;
    tx.users.save(*user);
    return {};
}

std::optional<Error> setProxies(Transaction& tx, const std::string& owner, bool writes,
                                const std::vector<std::string>& proxies) {
    if (!activeUser(tx, owner)) return noSuchUser(owner);
    for (const std::string& each : proxies) {
        if (!activeUser(tx, each)) return noSuchUser(each);
    }
    tx.users.setProxies(owner, writes, proxies);
    return {};
}

std::variant<std::string, Error> addAppPassword(Transaction& tx, const std::string& name,
                                                const std::string& label) {
    if (!activeUser(tx, name)) return noSuchUser(name);
    if (tx.config.settings().upstream) {
        return Error{Error::Refused, tx.config.words()("password.elsewhere")};
    }
    if (store::AppPasswords(tx.database).of(name).size() >= 50) {
        return Error{Error::Refused, tx.config.words()("app.too_many")};
    }
    return store::AppPasswords(tx.database).add(name, {label, mapping::tickOf(tx.now)});
}

bool anybodyCanLogIn(const Transaction& tx) {
    const config::Settings& settings = tx.config.settings();
    return settings.ldap || settings.upstream || !tx.users.active().empty();
}

}  // namespace caviar::service
