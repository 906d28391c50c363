#include "bridge/connectors/upstream/upstream_accounts.h"

#include "bridge/site/people/accounts.h"
#include "bridge/site/people/directory.h"
#include "mapping/ical/text.h"
#include "mapping/text/wording.h"

namespace caviar::service {
namespace {

/// Derives a user name from the principal. It is stable, and never another user's.
std::string nameFor(const Transaction& tx, const std::string& principal) {
    if (const std::optional<store::User> user = tx.users.withEmail(principal)) return user->name;
    std::string name = principal.substr(0, principal.find('@'));
    const std::optional<store::User> holder = tx.users.named(name);
    const bool own = name == principal ||
                     (tx.config.isLocal(principal) && (!holder || holder->email == principal));
    if (own && config::isValidName(name) && tx.config.resource(name) == nullptr) return name;
    std::erase_if(name, [](char each) { return !config::isValidName(std::string(1, each)); });
    return name.substr(0, 40) + (name.empty() ? "" : "-") +
           ical::stableHash(principal).substr(0, 8);
}

/// Radicale knows no addresses, so the last resort is the name in the site's first domain.
std::string addressFor(const Transaction& tx, const Identity& identity, const std::string& name) {
    std::vector<std::string> choices = identity.addresses;
    choices.push_back(identity.name);
    for (const std::string& domain : tx.config.settings().site.domains) {
        choices.push_back(identity.name + '@' + domain);
    }
    std::stable_partition(choices.begin(), choices.end(), [&](const std::string& each) {
        return std::count(identity.addresses.begin(), identity.addresses.end(), each) > 0 &&
               tx.config.isLocal(each);
    });
    const auto free = std::find_if(choices.begin(), choices.end(), [&](const std::string& each) {
        return config::isValidAddress(each) && !tx.users.withEmail(each) &&
               !recogniseEvenFormer(tx, each).isResource();
    });
    return free != choices.end() ? *free : name + "@upstream.invalid";
}

}  // namespace

std::variant<store::User, Error> accountFor(Transaction& tx, const Identity& identity) {
    const std::string name = nameFor(tx, identity.name);
    if (const std::optional<store::User> known = tx.users.named(name)) {
        if (known->isActive()) return *known;
        return forbidden("This site's administrator has removed your account.");
    }
    const std::string fullName = mapping::printable(ical::shortened(identity.fullName, 200));
    // This placeholder is not the hash of any password, and is unique to the user.
    const store::User user{name, addressFor(tx, identity, name),
                           fullName.empty() ? identity.name : fullName, 0, "none for " + name};
    if (std::optional<Error> error = addUser(tx, user)) return std::move(*error);
    return user;
}

}  // namespace caviar::service
