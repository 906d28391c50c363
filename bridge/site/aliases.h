#pragma once

// A visitor who has been forgotten keeps an alias, also in later versions of their events.

#include "bridge/site/transaction.h"
#include "mapping/privacy/alias.h"

namespace caviar::service {

constexpr std::string_view aliasDomain = "@forgotten.invalid";

/// For a version of an event from outside: the aliases of those who were forgotten in it.
std::vector<mapping::Alias> aliasesIn(const Transaction& tx, const ical::Component& calendar);
/// The version with those aliases. Empty if it names none of the people.
std::optional<ical::Component> withAliases(const Transaction& tx, const ical::Component& calendar);

}  // namespace caviar::service
