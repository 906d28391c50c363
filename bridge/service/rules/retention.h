#pragma once

// What is known of a visitor, and the end of what has expired.

#include "bridge/service/reports.h"
#include "bridge/service/session.h"

namespace caviar::service {

/// Each event, check-in, link, letter and line of the journal that names the address.
Table dataOn(const Work& work, const std::string& address);

/// Takes a visitor off all that is still to come, and gives them an alias in all the rest.
/// Returns how many calendar objects named them.
std::variant<std::size_t, Error> forgetVisitor(Work& work, const std::string& actor,
                                               const std::string& address);

/// Does what [retention] says, once a day and after it has changed, in transactions of some
/// hundred.
void scavenge(Session& session);

}  // namespace caviar::service
