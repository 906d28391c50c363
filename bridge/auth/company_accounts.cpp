#include "bridge/auth/company_accounts.h"

#include <fmt/core.h>

#include <utility>

#include "bridge/base/log.h"
#include "bridge/net/directory_server.h"
#include "bridge/scheduling/outcome.h"
#include "bridge/site/people/accounts.h"
#include "bridge/site/people/address_changes.h"
#include "bridge/store/facts.h"
#include "bridge/store/random.h"
#include "mapping/text/wording.h"

namespace caviar::auth {
namespace {

using service::Transaction;
using store::User;

/// Stored instead of a password hash. A random suffix keeps old logins from surviving a removal.
constexpr std::string_view mark = "directory ";

std::string leftFact(const std::string& name) {
    return "left the directory: " + name;
}

/// The name of the last account with that address to have left the directory.
std::string leaverFact(const std::string& address) {
    return "left the directory with: " + address;
}

std::string loginFact(const std::string& login) {
    return "directory login: " + login;
}

std::variant<User, service::Error> userOf(const net::DirectoryEntry& entry,
                                          const service::SiteConfig& config) {
    const std::vector<std::string>& domains = config.settings().site.domains;
    const std::string email =
        entry.email.empty() && !domains.empty() ? entry.name + '@' + domains.front() : entry.email;
    return service::userFrom(entry.name, email, entry.fullName, entry.roles, config.words(),
                             config::NamedBy::Directory);
}

bool isStillThere(const Transaction& tx, const User& user) {
    return tx.users.named(user.name).value_or(User{}).passwordHash == user.passwordHash;
}

/// An account with a password of its own is never taken over, nor one that was removed here.
User enrol(Transaction& tx, User user) {
    const std::optional<User> known = tx.users.named(user.name);
    if (known &&
        (known->isActive() ? !known->passwordHash.starts_with(mark)
                           : store::Facts(tx.database).get(leftFact(user.name)) != "yes")) {
        service::fail(service::Error::Refused,
                      "This site's administrator has removed your account, or given it a password "
                      "of its own.");
    }
    const bool active = known && known->isActive();
    if (!active) user.passwordHash = std::string(mark) + store::randomHex(16);
    if (const auto error = active ? amendUser(tx, user) : addUser(tx, user)) {
        service::fail(service::Error::Refused, error->message);
    }
    if (known) store::Facts(tx.database).set(leftFact(user.name), "");
    return tx.users.named(user.name).value();
}

/// A new name with the address of someone who has left is most likely the same person, whose
/// calendars stay under the former name. Returns what the administrators were told, or nothing.
std::string tellOfNewName(Transaction& tx, const User& user) {
    const std::string name = store::Facts(tx.database).get(leaverFact(user.email)).value_or("");
    if (name.empty()) return "";
    store::Facts(tx.database).set(leaverFact(user.email), "");
    const std::optional<User> former = tx.users.named(name);
    if (!former || former->isActive() || former->email != user.email) return "";
    std::string text = fmt::format(
        "{0} has logged in with the address of {1}, who has left the directory. The calendars and "
        "bookings of {1} are kept under that name. If this is the same person, save them with "
        "\"caviar export\", and load them into the calendar of {0} with \"caviar import\".",
        user.name, name);
    service::Told::byMail(tx, {}, {fmt::format("{} may now be {}", name, user.name), text});
    return text;
}

/// Changes the user's address. If that is refused, they keep the old one, and this returns why.
std::optional<std::string> followAddress(service::Session& session, const User& known,
                                         const std::string& address) {
    const auto change = [&](Transaction& tx) {
        return isStillThere(tx, known) ? changeAddress(tx, known.name, address) : std::nullopt;
    };
    const auto whyNot = [&](std::string_view reason) {
        return fmt::format("{} keeps the address {}. {}", known.name, known.email, reason);
    };
    try {
        const std::optional<service::Error> refusal = session.write(change, store::Size::Bulk);
        return refusal ? std::optional(whyNot(refusal->message)) : std::nullopt;
    } catch (const service::StaleConfiguration& failure) {
        return whyNot(failure.what());
    } catch (const store::StorageError& failure) {
        return whyNot(failure.what());
    }
}

void forgetReassignedAddresses(service::Session& session, net::DirectoryServer& directory,
                               const std::string& name) {
    const std::vector<std::string> addresses = formerAddressesOf(session.read(), name);
    session.rest();
    for (const std::string& each : addresses) {
        const std::optional<net::DirectoryEntry> holder = directory.find(each);
        if (!holder || config::storedLogin(holder->name) == name) continue;
        session.writeUnguarded(
            [&](Transaction& tx) { service::forgetFormerAddress(tx, name, each); });
    }
}

/// Updates the account from its directory entry. Returns a message if the address could not change.
std::optional<std::string> followEntry(service::Session& session, net::DirectoryServer& directory,
                                       const User& known) {
    const std::optional<net::DirectoryEntry> entry = directory.find(known.name);
    const auto read = entry ? userOf(*entry, session.config()) : service::Error{};
    const User* now = std::get_if<User>(&read);
    if (now == nullptr) {
        putOut(session, known);
        return {};
    }
    if (now->roles != known.roles || now->fullName != known.fullName) {
        session.writeUnguarded([&](Transaction& tx) {
            if (isStillThere(tx, known)) (void)amendUser(tx, *now);
        });
    }
    forgetReassignedAddresses(session, directory, known.name);
    // An entry that has lost its `mail` has no new address, only one that is made up.
    if (now->email == known.email || entry->email.empty()) return {};
    return followAddress(session, known, now->email);
}

}  // namespace

bool isCompanyAccount(const User& user, const config::Settings& settings) {
    return settings.ldap && (!user.isActive() || user.passwordHash.starts_with(mark));
}

std::optional<User> accountKnownAs(const Transaction& tx, const std::string& login) {
    std::optional<User> user = tx.users.withLogin(login);
    if (user || !tx.config.settings().ldap) return user;
    user = tx.users.named(store::Facts(tx.database).get(loginFact(login)).value_or(""));
    return user && user->passwordHash.starts_with(mark) ? user : std::nullopt;
}

std::optional<User> logInByDirectory(service::Session& session, const std::string& login,
                                     const std::string& password) {
    net::DirectoryServer directory(session.config().settings().ldap.value());
    const std::optional<net::DirectoryEntry> entry = directory.find(login);
    if (!entry || !directory.accepts(*entry, password)) return {};
    const auto user = userOf(*entry, session.config());
    if (const auto* error = std::get_if<service::Error>(&user)) {
        service::fail(service::Error::Refused, error->message);
    }
    const User& listed = std::get<User>(user);
    const auto [account, warning] = session.writeUnguarded([&](Transaction& tx) {
        if (login != listed.email && config::isValidAddress(login)) {
            store::Facts(tx.database).set(loginFact(login), listed.name);
        }
        const User enrolled = enrol(tx, listed);
        return std::pair(enrolled, tellOfNewName(tx, enrolled));
    });
    if (!warning.empty()) log::warn(mapping::printable(warning));
    if (account.email == listed.email || entry->email.empty()) return account;
    if (const auto problem = followAddress(session, account, listed.email)) {
        log::warn(mapping::printable(*problem));
    }
    return session.read().users.named(account.name);
}

void followDirectory(service::Session& session) {
    std::vector<User> users = session.read().users.active();
    session.rest();
    std::erase_if(users, [](const User& each) { return !each.passwordHash.starts_with(mark); });
    if (users.empty()) return;
    net::DirectoryServer directory(session.config().settings().ldap.value());
    std::optional<std::string> firstProblem;
    for (const User& known : users) {
        std::optional<std::string> problem = followEntry(session, directory, known);
        if (!firstProblem) firstProblem = std::move(problem);
    }
    directory.requireGroups();
    if (firstProblem) throw net::Failure(*firstProblem);
}

void putOut(service::Session& session, const User& user) {
    session.writeUnguarded([&](Transaction& tx) {
        if (!isStillThere(tx, user)) return;
        tx.users.remove(user.name);
        store::Facts(tx.database).set(leftFact(user.name), "yes");
        store::Facts(tx.database).set(leaverFact(user.email), user.name);
    });
}

}  // namespace caviar::auth
