#pragma once

#include <variant>

#include "bridge/site/transaction.h"
#include "mapping/editing/absence.h"

namespace caviar::service {

/// Delete-Visitor: takes the visitor off everything on these dates, and tells the hosts. It edits
/// the events, so that the holds still match their claims. Returns a line about each changed event,
/// or an error, in which case nothing has changed. An event that is updated by mail is never split,
/// since an update would not reach its other parts.
std::variant<std::vector<std::string>, Error> removeVisitor(
    Transaction& tx, const std::string& actor, const std::string& address, core::Interval dates,
    mapping::Splitting splitting = mapping::Splitting::Allowed);

}  // namespace caviar::service
