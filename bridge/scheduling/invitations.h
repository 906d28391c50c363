#pragma once

#include <deque>
#include <functional>

#include "bridge/scheduling/delivery.h"
#include "bridge/store/exchange/correspondence.h"
#include "bridge/store/exchange/mail_queue.h"

namespace caviar::service {

/// Whether the server would invite this participant by mail: they have no calendar of their own
/// here that they could answer from.
bool isReachedByMail(const mapping::Party& party);

/// Whether the invitation to this event was mailed to `address`, with the organizer's own address
/// as the one for answers.
bool answersToOrganizer(const Transaction& tx, const store::Record& event,
                        const std::string& organizer, const std::string& address);

struct Mailing;

/// Mails one event's invitations, updates and cancellations (RFC 6047). They go to participants
/// without a calendar here, and to colleagues whose calendar no client reads. Whoever was mailed an
/// invitation is also mailed its updates and its cancellation.
class Invitations {
public:
    Invitations(Transaction& tx, const store::Record& event);

    /// Queues a REQUEST for each recipient for whom the event is new or changed, and a CANCEL for
    /// each who is no longer invited. Writes their delivery status into `event`. See
    /// Delivery::update.
    void update(ical::Component& event, const store::Booking& booking, News news,
                const std::set<std::string>& forced);

    /// Queues a CANCEL for everyone whom `update` has not handled.
    void withdraw();

private:
    bool hearsOfChange(const mapping::Party& guest, const store::Booking& booking, News news) const;
    void leaveToClient(const ical::Object& event, const mapping::Party& guest);
    void keepInvited(const std::string& address, const std::string& organizer);
    store::Invitation invitationFor(const std::string& organizer, const std::string& uid,
                                    const std::string& address) const;
    void send(store::Invitation& invitation, const Mailing& mailing, const std::string& guestWords,
              const std::function<std::string(const std::string&)>& withAttendees);
    store::OutgoingMail::Id nextMailId();
    bool changesBed(const mapping::Party& guest, const store::Booking& booking) const;

    Transaction& tx_;
    const store::Record& event_;
    std::map<std::string, store::Invitation> invited_;
    std::size_t mailsExpected_ = 0;
    std::deque<store::OutgoingMail::Id> mailIds_;
};

/// Takes a mail off the queue once the mail server has accepted it, and updates the status in the
/// event. An event with many recipients is rewritten only after its last mail. Until then this
/// returns it, and the caller must call `showStatuses` when it stops sending.
std::optional<store::ObjectId> noteSent(Transaction& tx, const store::OutgoingMail& outgoing);
void showStatuses(Transaction& tx, store::ObjectId event);
/// Marks a mail as failed with `error`, updates the status in the event, and tells the organizer.
void noteRefused(Transaction& tx, const store::OutgoingMail& outgoing, const std::string& error);
/// Marks the guest as unreachable in the event, after their invitation has bounced.
void noteUndelivered(Transaction& tx, store::OutgoingMail::Id outgoing);

}  // namespace caviar::service
