#pragma once

#include <variant>

#include "bridge/service/work.h"

namespace caviar::service {

/// Delete-Visitor: takes the visitor off everything on these dates, by editing the events, so that
/// what is held stays what they claim. Returns a line about each event that was changed. After an
/// error nothing is.
std::variant<std::vector<std::string>, Error> removeVisitor(Work& work, const std::string& actor,
                                                            const std::string& address,
                                                            core::Interval dates);

/// Refuses a version of an event that would bring back a removed visitor, unless it was made from
/// a copy that had seen the removal.
std::optional<Error> refuseStaleCopy(const Work& work, const std::string& owner,
                                     const ical::Object& event, const mapping::Roster& roster);

}  // namespace caviar::service
