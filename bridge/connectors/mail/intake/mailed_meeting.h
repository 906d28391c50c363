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
    bool changed = false;  ///< The message had something new, which was applied.
    bool wasBooked = false;
    bool countsBackwards = false;  ///< See Thread::countsBackwards.
    std::vector<mapping::Reply> replies{};
    std::vector<mapping::Party> held{};     ///< The resources that the meeting had before.
    std::vector<mapping::Party> dropped{};  ///< Those that it no longer invites.
};

/// Books what a REQUEST or a CANCEL asks for. The caller must have checked that the booker sent it.
Negotiated bookByMail(Transaction& tx, const mapping::Message& message, const Booker& booker);

/// Mails can arrive out of order, so a meeting may have clashed with one that its owner had already
/// moved or shortened. This retries the owner's meetings that were declined in the last day, except
/// the one with that UID. Returns the replies of the resources that now accept.
std::vector<mapping::Reply> retryDeclined(Transaction& tx, const std::string& owner,
                                          const std::string& uid);

}  // namespace caviar::service
