#pragma once

// Lists and erases the data that the site has about a visitor.

#include "bridge/base/table.h"
#include "bridge/site/transaction.h"
#include "mapping/privacy/alias.h"

namespace caviar::service {

constexpr const char* byRetention = "(retention)";
/// Lists each event, check-in, link, mail and journal line that names the address.
Table dataOn(const Transaction& tx, const std::string& address);

/// Takes a visitor off all future events, and replaces them by an alias everywhere else. Returns
/// how many calendar objects named them.
std::variant<std::size_t, Error> forgetVisitor(Transaction& tx, const std::string& actor,
                                               const std::string& address);

/// Anonymises the visitor in these records. The bookings keep their rooms, beds and seats, so that
/// the site's history stays consistent.
mapping::Alias giveAlias(Transaction& tx, const std::string& address,
                         const std::vector<store::Record>& records);

}  // namespace caviar::service
