#pragma once

// The record of the mail about each event. It is kept after the event is deleted.

#include "bridge/store/events/objects.h"
#include "bridge/store/exchange/mail_queue.h"

namespace caviar::store {

/// What an organizer has sent about one of their events.
struct Thread {
    std::string organizer;
    std::string uid;
    std::string text{};  ///< A mapping::Thread.
    /// The UID under which they have also saved the meeting by CalDAV; else empty.
    std::string twin{};
};

/// What one attendee was last sent of an event, and what they have answered.
struct Invitation {
    std::string organizer;
    std::string uid;
    std::string address;
    ObjectId event = ObjectId::None;  ///< None once they are no longer invited.
    std::string sent{};               ///< The last REQUEST or CANCEL.
    std::string digest{};             ///< Of the details whose change needs a new mail.
    OutgoingMail::Id outgoing = OutgoingMail::Id::None;
    std::string status{};  ///< As SCHEDULE-STATUS.
    std::string rsvps{};   ///< A mapping::Rsvps.
};

/// A mailed meeting that was declined, wholly or in part. It is tried again if a later mail of the
/// same organizer frees some time, since mails can arrive out of order.
struct Retry {
    std::string organizer;  ///< As in its Thread.
    std::string uid;
    std::string owner;   ///< The address of the booking's owner.
    std::string agent;   ///< Who sent it in their name; else empty.
    std::string digest;  ///< Of the booking as the mail left it.
    std::int64_t expires = 0;
};

class Correspondence {
public:
    explicit Correspondence(Database& database) : database_(database) {}

    /// Each returns a blank record if none is stored.
    Thread thread(const std::string& organizer, const std::string& uid) const;
    Invitation invitation(const std::string& organizer, const std::string& uid,
                          const std::string& address) const;

    bool hasThreadWithTwin(std::string_view organizer, std::string_view twin) const;
    std::vector<Invitation> invitationsTo(ObjectId event) const;
    std::int64_t countInvitationsTo(ObjectId event) const;
    /// Whether the latest mail of any of them is still to be tried for the first time.
    bool hasUntriedMail(ObjectId event) const;
    std::optional<Invitation> invitationIn(OutgoingMail::Id outgoing) const;
    /// Those that went to the address, the latest first.
    std::vector<Invitation> invitationsOf(const std::string& address, int most) const;
    /// Those that have not expired, the oldest first.
    std::vector<Retry> retriesOf(const std::string& owner, std::int64_t now) const;

    void save(const Thread& thread);
    void save(const Invitation& invitation);
    void save(const Retry& retry);
    void dropRetry(const std::string& organizer, const std::string& uid);
    void dropRetriesBefore(std::int64_t now);

private:
    Database& database_;
};

}  // namespace caviar::store
