#pragma once

#include "bridge/site/transaction.h"
#include "mapping/imip/negotiation.h"

namespace caviar::service {

/// In whose name a mailed meeting is booked.
struct Booker {
    std::string owner;    ///< The organizer, unless that is a calendar which a team shares.
    std::string agent{};  ///< Who sent it in the owner's name; else empty. The rules apply to both.
};

/// What a message did to its meeting.
struct Negotiated {
    bool changed = false;  ///< It told something new, which was taken up.
    bool wasBooked = false;
    bool countsBackwards = false;  ///< See Thread.
    std::vector<mapping::Reply> replies{};
    std::vector<mapping::Party> held{};     ///< The resources that the meeting had before.
    std::vector<mapping::Party> dropped{};  ///< Those that it no longer invites.
};

/// Books what a REQUEST or a CANCEL asks for. The caller has made sure that it is the booker's.
Negotiated bookByMail(Transaction& tx, const mapping::Message& message, const Booker& booker);

/// Mails overtake each other, so a meeting may have clashed with one that its owner had already
/// moved or cut short. This tries their meetings that were declined in the last day again, apart
/// from the one with that UID. Returns the replies of the resources that now accept.
std::vector<mapping::Reply> retryDeclined(Transaction& tx, const std::string& owner,
                                          const std::string& uid);

}  // namespace caviar::service
