#pragma once

// A forgotten visitor is replaced by an alias in this domain, also in later versions of events.

#include "bridge/site/transaction.h"
#include "mapping/privacy/alias.h"

namespace caviar::service {

constexpr std::string_view aliasDomain = "@forgotten.invalid";

/// The aliases of the forgotten visitors of an event whose new version has come from outside.
std::vector<mapping::Alias> aliasesIn(const Transaction& tx, const ical::Component& calendar);
/// Replaces those visitors by their aliases. Returns nothing if the calendar names none of them.
std::optional<ical::Component> withAliases(const Transaction& tx, const ical::Component& calendar);

}  // namespace caviar::service
