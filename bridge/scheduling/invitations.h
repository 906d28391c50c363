#pragma once

#include "bridge/scheduling/delivery.h"

namespace caviar::service {

/// Whether the server would invite this participant by mail: they have no calendar of their own
/// here that they could answer from.
bool isReachedByMail(const mapping::Party& party);

/// Whether the invitation to this event was mailed to `address`, with the organizer's own address
/// as the one for answers.
bool answersToOrganizer(const Transaction& tx, const store::Record& event,
                        const std::string& organizer, const std::string& address);

/// Keeps those who are reached by mail in step with one event (RFC 6047), and colleagues who have
/// a calendar here that no client of theirs reads. Whoever was mailed an invitation is also mailed
/// its updates and its cancellation.
class Invitations {
public:
    Invitations(Transaction& tx, const store::Record& event);

    /// Queues a REQUEST for each to whom the event is news, and a CANCEL for each who is no longer
    /// invited. Writes into `event` how far their mail has got. See Delivery::update.
    void update(ical::Component& event, const store::Booking& booking, News news,
                const std::set<std::string>& forced);

    /// Cancels for everyone whom `update` has not served.
    void withdraw();

private:
    void invite(store::Invitation& invitation, ical::Component part, const std::string& more,
                bool whole);
    bool sendChangedDates(store::Invitation& invitation, ical::Component message,
                          const std::string& more);
    void send(store::Invitation& invitation, ical::Component message, const std::string& heading,
              const std::string& more);
    bool changesBed(const mapping::Party& guest, const store::Booking& booking) const;

    Transaction& tx_;
    const store::Record& event_;
    std::map<std::string, store::Invitation> invited_;
};

/// Takes a letter off the queue once the mail server has it, or marks it if the server has refused
/// it with `error`. The event that it invites to says so, and its organizer hears of a failure.
void noteSent(Transaction& tx, const store::OutgoingMail& outgoing);
void noteRefused(Transaction& tx, const store::OutgoingMail& outgoing, const std::string& error);
/// Marks the guest in the event, when a letter that was sent has come back.
void noteUndelivered(Transaction& tx, store::OutgoingMail::Id outgoing);

}  // namespace caviar::service
