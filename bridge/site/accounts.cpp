#include "bridge/site/accounts.h"

#include <fmt/core.h>

#include "bridge/site/address_changes.h"
#include "bridge/site/directory.h"
#include "caldav/paths.h"
#include "mapping/ical/encoding.h"
#include "mapping/ical/text.h"
#include "mapping/text/wording.h"

namespace caviar::service {
namespace {

Error userExists(std::string message) {
    return {409, std::move(message), {}, "", "user-exists"};
}

std::optional<store::User> activeUser(const Work& work, const std::string& name) {
    std::optional<store::User> user = work.users.named(name);
    return user && user->isActive() ? user : std::nullopt;
}

/// No login can have a tilde in its name.
std::string retiredName(const Work& work, const std::string& name) {
    for (int number = 1;; ++number) {
        std::string candidate = fmt::format("{}~{}", name, number);
        if (!work.users.named(candidate)) return candidate;
    }
}

}  // namespace

std::variant<store::User, Error> userFrom(std::string_view name, std::string_view email,
                                          std::string_view fullName,
                                          const std::vector<std::string>& roleNames,
                                          const mapping::Words& say, config::NamedBy namer) {
    store::User user{config::storedLogin(name), ical::lower(ical::trim(email)),
                     mapping::printable(ical::trim(fullName))};
    if (!config::isValidUserName(user.name, namer)) return Error{400, say("error.user_name")};
    if (!config::isValidAddress(user.email) || !ical::isClean(user.email)) {
        return Error{400, say("error.address", mapping::printable(ical::inQuotes(user.email)))};
    }
    if (user.fullName.empty()) user.fullName = user.name;
    for (const auto& [word, role] : roles) {
        if (std::count(roleNames.begin(), roleNames.end(), word) > 0) user.roles |= role;
    }
    return user;
}

std::optional<Error> addUser(Work& work, const store::User& user) {
    const std::optional<store::User> earlier = work.users.named(user.name);
    if (earlier && earlier->isActive()) {
        return userExists(work.setup.words()("error.user_exists", user.name));
    }
    if (work.setup.resource(user.name) != nullptr) {
        return userExists(work.setup.words()("error.name_of_resource", user.name));
    }
    if (const mapping::Party holder = recognise(work, user.email);
        holder.role != mapping::Role::Visitor && !holder.id.empty()) {
        return userExists(work.setup.words()("error.address_taken", user.email, holder.id));
    }
    if (earlier && earlier->email != user.email) {
        work.users.retire(user.name, retiredName(work, user.name));
        for (const std::string& each : formerAddressesOf(work, user.name)) {
            forgetFormerAddress(work, user.name, each);
        }
    }
    if (!earlier) dropLeftovers(work, user.name);
    work.users.save(user);
    work.users.inherit(user);
    for (const std::string_view name : {caldav::defaultCalendarName, caldav::inboxName}) {
        ensureCalendar(work, partyOf(user), name);
    }
    return {};
}

std::optional<Error> removeUser(Work& work, const std::string& name) {
    if (!activeUser(work, name)) return noSuchUser(name);
    work.users.remove(name);
    return {};
}

std::optional<Error> setPassword(Work& work, const std::string& name, const std::string& hash) {
    std::optional<store::User> user = activeUser(work, name);
    if (!user) return noSuchUser(name);
    user->passwordHash = hash;
    work.users.save(*user);
    return {};
}

std::optional<Error> amendUser(Work& work, const store::User& amended) {
    std::optional<store::User> user = activeUser(work, amended.name);
    if (!user) return noSuchUser(amended.name);
    user->fullName = amended.fullName;
    user->roles = amended.roles;
    if (!amended.passwordHash.empty()) user->passwordHash = amended.passwordHash;
    work.users.save(*user);
    return {};
}

std::optional<Error> setProxies(Work& work, const std::string& owner, bool writes,
                                const std::vector<std::string>& proxies) {
    if (!activeUser(work, owner)) return noSuchUser(owner);
    for (const std::string& each : proxies) {
        if (!activeUser(work, each)) return noSuchUser(each);
    }
    work.users.setProxies(owner, writes, proxies);
    return {};
}

std::variant<std::string, Error> addAppPassword(Work& work, const std::string& name,
                                                const std::string& label) {
    if (!activeUser(work, name)) return noSuchUser(name);
    if (work.setup.settings().upstream) return Error{403, work.setup.words()("password.elsewhere")};
    if (work.appPasswords.of(name).size() >= 50) {
        return Error{403, work.setup.words()("app.too_many")};
    }
    return work.appPasswords.add(name, {label, mapping::tickOf(work.now)});
}

bool anybodyCanLogIn(const Work& work) {
    const config::Settings& settings = work.setup.settings();
    return settings.ldap || settings.upstream || !work.users.active().empty();
}

}  // namespace caviar::service
