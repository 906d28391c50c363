#pragma once

#include <map>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "bridge/site/transaction.h"
#include "mapping/scheduling/outline.h"

namespace caviar::service {

struct GuestPart {
    ical::Object object;  ///< In a large meeting, an outline without the attendees.
    std::string digest;   ///< Of the details whose change needs a new mail.
};

using GuestPartPtr = std::shared_ptr<const GuestPart>;

/// What those who are invited by mail get to see of an event. In a large meeting, people who differ
/// only in their ATTENDEE line get the same part.
class GuestParts {
public:
    /// All arguments must outlive it.
    GuestParts(const Transaction& tx, const ical::Object& event, const mapping::Roster& roster,
               const mapping::Party& host);

    /// Null if the server is not to invite them.
    GuestPartPtr of(const mapping::Party& party);
    /// Fills in the attendees of a REQUEST that was made from their part. See mapping::packed.
    std::string requestFor(const mapping::Party& party, const std::string& calendar);

private:
    GuestPartPtr whole(const mapping::Party& party) const;
    GuestPartPtr outline(const mapping::EntryMask& entries,
                         const std::vector<std::string>& locations) const;
    GuestPartPtr finished(ical::Component part) const;
    std::string locationFor(const mapping::Party& party, const ical::Component& entry) const;
    std::vector<std::string> locationsFor(const mapping::Party& party);

    const Transaction& tx_;
    const ical::Object& event_;
    const mapping::Roster& roster_;
    const mapping::Party& host_;
    std::unique_ptr<mapping::SplitMeeting> split_;  ///< Null unless the meeting is large.
    std::map<std::string, mapping::EntryMask> entries_;
    std::vector<std::string> commonLocations_;
    std::string visitorsLines_;
    std::map<std::pair<mapping::EntryMask, std::vector<std::string>>, GuestPartPtr> parts_;
};

/// A CANCEL that was made from an outline lists only its recipient (RFC 5546, 3.2.5).
std::string cancelFor(const std::string& address, const std::string& calendar);

}  // namespace caviar::service
