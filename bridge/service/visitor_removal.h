#pragma once

#include <variant>

#include "bridge/service/revision.h"
#include "mapping/absence.h"

namespace caviar::service {

/// Delete-Visitor: takes the visitor off everything on these dates, by editing the events, so that
/// what is held stays what they claim. Returns a line about each event that was changed. After an
/// error nothing is. The hosts are told. An event that mail updates is never split, since an update
/// would not reach its other parts.
std::variant<std::vector<std::string>, Error> removeVisitor(
    Work& work, const std::string& actor, const std::string& address, core::Interval dates,
    mapping::Splitting splitting = mapping::Splitting::Allowed);

/// An organizer who books by mail cannot see a removal, and a client's stale copy may still name
/// a forgotten visitor. This takes such visitors off a fresh version again, and has the resources
/// say so.
void keepRemovedVisitorsOff(const Work& work, Revision& revision, const store::Booking& before);

/// Refuses a version of an event that would bring back a removed visitor, unless it was made from
/// a copy that had seen the removal.
std::optional<Error> refuseStaleCopy(const Work& work, const std::string& owner,
                                     const ical::Object& event, const mapping::Roster& roster);

}  // namespace caviar::service
