#pragma once

// An organizer's message, turned into a booking and the resources' replies.

#include "mapping/booking/judge.h"
#include "mapping/imip/thread.h"

namespace caviar::mapping {

/// What one resource says to the organizer.
struct Reply {
    std::string from;  ///< The resource's address.
    std::string to;
    bool accepted = false;
    std::string code;        ///< The refusal's code, such as "room-taken".
    std::string words;       ///< For a person: the reason, and what would work.
    std::string itip;        ///< A METHOD:REPLY. Empty when a CANCEL is refused.
    bool tentative = false;  ///< It is accepted, but a manager has yet to approve.
};

/// Where a booking stands: who takes part, and how it was judged.
struct Standing {
    Roster roster;
    Verdict verdict;
    std::optional<ical::Component> asBooked{};  ///< With an entry for each occurrence declined.
};

/// What a negotiation needs from the code that stores the booking.
struct NegotiationContext {
    BookingStore& bookingStore;
    ical::Limits limits;
    ical::Instant now;
    Recognise recognise;
    /// Updates the booking to match the event, or changes nothing. It may throw ical::Invalid.
    std::function<Standing(const ical::Object& event)> book;
};

/// Adds a REQUEST or a CANCEL to the thread, and books the resulting event. A message with nothing
/// new gets no replies. A single occurrence that clashes is declined on its own.
std::vector<Reply> negotiate(Thread& thread, const Message& message, const Standing& before,
                             const NegotiationContext& context);

/// The resources that the booking held, and that it no longer invites.
std::vector<Party> dropped(const Standing& before, const Standing& after);

/// Whether anyone has declined the event, or one of its dates.
bool hasDeclines(const Thread& thread, const Roster& roster);

/// Retries what was declined, since the time may have become free. Returns the replies of those who
/// now accept. If there are none, nothing has changed.
std::vector<Reply> askAgain(Thread& thread, const Standing& before,
                            const NegotiationContext& context);

}  // namespace caviar::mapping
