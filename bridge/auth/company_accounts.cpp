#include "bridge/auth/company_accounts.h"

#include "bridge/net/directory_server.h"
#include "bridge/service/accounts.h"
#include "bridge/store/random.h"

namespace caviar::auth {
namespace {

using service::Work;
using store::User;

/// In place of a hash. What follows is random, so that nothing outlasts a removal.
constexpr std::string_view mark = "directory ";

std::string leftFact(const std::string& name) {
    return "left the directory: " + name;
}

std::string loginFact(const std::string& login) {
    return "directory login: " + login;
}

std::variant<User, service::Error> userOf(const net::DirectoryEntry& entry,
                                          const service::Setup& setup) {
    const std::vector<std::string>& domains = setup.settings().site.domains;
    const std::string email =
        entry.email.empty() && !domains.empty() ? entry.name + '@' + domains.front() : entry.email;
    return service::userFrom(entry.name, email, entry.fullName, entry.roles, setup.words());
}

bool isStillThere(const Work& work, const User& user) {
    return work.users.named(user.name).value_or(User{}).passwordHash == user.passwordHash;
}

/// An account with a password of its own is never taken over, nor one that was removed here.
User enrol(Work& work, User user) {
    const std::optional<User> known = work.users.named(user.name);
    if (known && (known->isActive() ? !known->passwordHash.starts_with(mark)
                                    : work.facts.get(leftFact(user.name)) != "yes")) {
        caldav::fail(403,
                     "This site's administrator has removed your account, or given it a password "
                     "of its own.");
    }
    const bool active = known && known->isActive();
    if (!active) user.passwordHash = std::string(mark) + store::randomHex(16);
    if (const auto error = active ? amendUser(work, user) : addUser(work, user)) {
        caldav::fail(403, error->message);
    }
    if (known) work.facts.set(leftFact(user.name), "");
    return work.users.named(user.name).value();
}

}  // namespace

bool isCompanyAccount(const User& user, const config::Settings& settings) {
    return settings.ldap && (!user.isActive() || user.passwordHash.starts_with(mark));
}

std::optional<User> accountKnownAs(const Work& work, const std::string& login) {
    std::optional<User> user = work.users.withLogin(login);
    if (user || !work.setup.settings().ldap) return user;
    user = work.users.named(work.facts.get(loginFact(login)).value_or(""));
    return user && user->passwordHash.starts_with(mark) ? user : std::nullopt;
}

std::optional<User> logInByDirectory(service::Session& session, const std::string& login,
                                     const std::string& password) {
    net::DirectoryServer directory(session.setup().settings().ldap.value());
    const std::optional<net::DirectoryEntry> entry = directory.find(login);
    if (!entry || !directory.accepts(*entry, password)) return {};
    const auto user = userOf(*entry, session.setup());
    if (const auto* error = std::get_if<service::Error>(&user)) caldav::fail(403, error->message);
    return session.writeUnguarded([&](Work& work) {
        User account = enrol(work, std::get<User>(user));
        if (login != account.email && config::isValidAddress(login)) {
            work.facts.set(loginFact(login), account.name);
        }
        return account;
    });
}

void followDirectory(service::Session& session) {
    std::vector<User> users = session.read().users.active();
    session.rest();
    std::erase_if(users, [](const User& each) { return !each.passwordHash.starts_with(mark); });
    if (users.empty()) return;
    net::DirectoryServer directory(session.setup().settings().ldap.value());
    for (const User& known : users) {
        const std::optional<net::DirectoryEntry> entry = directory.find(known.name);
        const auto read = entry ? userOf(*entry, session.setup()) : service::Error{};
        const User* now = std::get_if<User>(&read);
        if (now == nullptr) {
            putOut(session, known);
        } else if (now->roles != known.roles || now->fullName != known.fullName) {
            session.writeUnguarded([&](Work& work) {
                if (!isStillThere(work, known)) return;
                work.users.save(
                    {known.name, known.email, now->fullName, now->roles, known.passwordHash});
            });
        }
    }
}

void putOut(service::Session& session, const User& user) {
    session.writeUnguarded([&](Work& work) {
        if (!isStillThere(work, user)) return;
        work.users.remove(user.name);
        work.facts.set(leftFact(user.name), "yes");
    });
}

}  // namespace caviar::auth
