#pragma once

#include <map>
#include <string>
#include <tuple>
#include <vector>

#include "bridge/scheduling/guest_parts.h"
#include "bridge/store/exchange/correspondence.h"

namespace caviar::service {

/// A mail without what is personal: its recipient, the guest's own words, and in a large meeting
/// the attendees.
struct InvitationMail {
    store::OutgoingMail mail;
    std::string words;  ///< The last paragraphs of the text.
    bool isCancel = false;
};

struct Mailing {
    std::string sent{};  ///< For Invitation::sent.
    std::vector<InvitationMail> mails{};
};

/// Words the mails that take a recipient from what they were last sent to the present version.
/// People who were sent the same get the same, so that is worked out once. A result is valid until
/// the next call.
class InvitationMails {
public:
    explicit InvitationMails(const Transaction& tx) : tx_(tx) {}

    /// With `whole`, they get all of a series even if only some dates have changed.
    const Mailing& request(const store::Invitation& invitation, const GuestPartPtr& part,
                           bool whole);
    /// Its `sent` is empty if the event is over.
    const Mailing& cancel(const store::Invitation& invitation);

private:
    /// The part, whether it is an update, whether single dates will do, the organizer, and `sent`.
    using Key = std::tuple<GuestPartPtr, bool, bool, std::string, std::string>;

    const Mailing& remember(Key key, Mailing mailing);
    Mailing wholeEvent(const store::Invitation& invitation, const ical::Object& part) const;
    Mailing changedDates(const store::Invitation& invitation, const ical::Object& part) const;
    void add(Mailing& mailing, const store::Invitation& invitation, ical::Component message,
             const std::string& heading, std::string words) const;

    const Transaction& tx_;
    std::map<Key, Mailing> known_;
};

/// Whether the last mail asked for answers to go to the organizer.
bool asksForAnswersToHost(const store::Invitation& invitation);

}  // namespace caviar::service
