#pragma once

#include <variant>

#include "bridge/site/transaction.h"

namespace caviar::service {

/// Who the upstream says that someone is.
struct Identity {
    std::string name;  ///< The last segment of their principal's path.
    std::string fullName;
    std::string principal;
    std::string home;
    std::vector<std::string> addresses;
};

/// Finds their account, or creates one without a password of its own. It is found by name alone,
/// since people can often choose their own address on the upstream. Refuses a removed user.
std::variant<store::User, Error> accountFor(Transaction& tx, const Identity& identity);

}  // namespace caviar::service
