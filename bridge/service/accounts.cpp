#include "bridge/service/accounts.h"

#include <fmt/core.h>

#include "bridge/service/directory.h"
#include "caldav/paths.h"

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

std::optional<Error> addUser(Work& work, const store::User& user) {
    const std::optional<store::User> earlier = work.users.named(user.name);
    if (earlier && earlier->isActive()) {
        return userExists("There is already a user " + user.name + '.');
    }
    if (work.setup.resource(user.name) != nullptr) {
        return userExists(user.name + " is the id of a resource.");
    }
    if (const mapping::Party holder = recognise(work, user.email);
        holder.role != mapping::Role::Visitor && !holder.id.empty()) {
        return userExists(fmt::format("{} is already the address of {}.", user.email, holder.id));
    }
    if (earlier && earlier->email != user.email) {
        work.users.retire(user.name, retiredName(work, user.name));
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

std::optional<Error> setProxies(Work& work, const std::string& owner, bool writes,
                                const std::vector<std::string>& proxies) {
    if (!activeUser(work, owner)) return noSuchUser(owner);
    for (const std::string& each : proxies) {
        if (!activeUser(work, each)) return noSuchUser(each);
    }
    work.users.setProxies(owner, writes, proxies);
    return {};
}

Error noSuchUser(const std::string& name) {
    return {404, "There is no user " + name + '.', {}, "", "no-such-user"};
}

}  // namespace caviar::service
