#pragma once

// What is known of a visitor, and its erasure.

#include "bridge/base/table.h"
#include "bridge/site/transaction.h"
#include "mapping/privacy/alias.h"

namespace caviar::service {

constexpr const char* byRetention = "(retention)";
/// Each event, check-in, link, letter and line of the journal that names the address.
Table dataOn(const Transaction& tx, const std::string& address);

/// Takes a visitor off all that is still to come, and gives them an alias in all the rest.
/// Returns how many calendar objects named them.
std::variant<std::size_t, Error> forgetVisitor(Transaction& tx, const std::string& actor,
                                               const std::string& address);

/// The bookings keep their rooms, beds and seats, so that the site's history still adds up.
mapping::Alias giveAlias(Transaction& tx, const std::string& address,
                         const std::vector<store::Record>& records);

}  // namespace caviar::service
