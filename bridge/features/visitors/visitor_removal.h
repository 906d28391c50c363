#pragma once

#include <variant>

#include "bridge/site/transaction.h"
#include "mapping/editing/absence.h"

namespace caviar::service {

/// Delete-Visitor: takes the visitor off everything on these dates, by editing the events, so that
/// what is held stays what they claim. Returns a line about each event that was changed. After an
/// error nothing is. The hosts are told. An event that mail updates is never split, since an update
/// would not reach its other parts.
std::variant<std::vector<std::string>, Error> removeVisitor(
    Transaction& tx, const std::string& actor, const std::string& address, core::Interval dates,
    mapping::Splitting splitting = mapping::Splitting::Allowed);

}  // namespace caviar::service
