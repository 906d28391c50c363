#include "bridge/scheduling/organizer_notices.h"

#include "bridge/scheduling/outgoing_mail.h"
#include "bridge/site/events/external_bookings.h"
#include "bridge/site/events/object_writer.h"
#include "bridge/site/people/directory.h"
#include "bridge/store/exchange/connected_rooms.h"
#include "mapping/booking/orders.h"
#include "mapping/ical/bundle.h"
#include "mapping/ical/instances.h"
#include "mapping/model/entry.h"
#include "mapping/scheduling/itip.h"
#include "mapping/text/wording.h"

namespace caviar::service {

void tellOrganizer(Transaction& tx, const store::Record& event, const config::Resource& resource,
                   const OrganizerNotice& notice) {
    const store::User owner = tx.users.named(event.owner).value_or(store::User{});
    if (owner.email.empty()) return;
    const ical::Object object = tx.read(event);
    const auto one =
        notice.occurrence ? occurrenceWithId(object.timeline(), *notice.occurrence) : std::nullopt;
    const bool single = one && object.timeline().recurring;
    ical::Component entry =
        single ? overrideFor(*one, object.calendar(), tx.config.zone()) : object.mainEntry();

    // An organizer who books by mail knows a resource from a pool only by the pool's address.
    const store::Booking booking = tx.bookingOf(event);
    const mapping::Party* party = booking.roster.find(resource.email);
    const std::string external = tx.calendars.get(event.calendar).owner;
    const std::string from = external == byMail && party != nullptr && !party->pool.empty()
                                 ? party->pool
                                 : resource.email;
    ical::Property line = mapping::personProperty("ATTENDEE", from, resource.name);
    const char* standing = party != nullptr && party->pending ? "TENTATIVE" : "ACCEPTED";
    line.setParameter("PARTSTAT", notice.partstat.empty() ? standing : notice.partstat);
    entry.remove("ATTENDEE");
    entry.set(std::move(line));
    if (entry.find("ORGANIZER") == nullptr) {
        entry.set(mapping::personProperty("ORGANIZER", owner.email, owner.fullName));
    }
    std::string words = notice.words;
    if (party != nullptr && notice.partstat == "ACCEPTED") {
        words += orderWords(*party, object, booking.roster, booking.claims, tx.config);
    }
    const ical::Component reply =
        mapping::replyOf(ical::alone(entry, object.calendar()), from, words, tx.now);

    const std::string title = titleOf(tx, reply);
    if (external == byMail && !notice.partstat.empty()) {
        return mailReply(
            tx,
            {from, owner.email, notice.partstat == "ACCEPTED", "", words, ical::withZones(reply)},
            title, "");
    }
    if (isConnected(resource) && !notice.partstat.empty()) {
        store::ConnectedRooms(tx.database)
            .setComment(event.id, resource.id, notice.partstat == "ACCEPTED", words);
    }
    if (owner.isActive() && external != onUpstream && external != byMail &&
        external != inWorkspace) {
        putInInbox(tx, partyOf(owner), reply);
    }
    const std::string when = one ? mapping::spanWords(mapping::intervalOf(one->period),
                                                      *tx.config.zone(), tx.config.words())
                                 : whenWords(object, tx.config.siteZone(), tx.config.words());
    mailNotice(tx, owner.email, tx.config.words()(notice.subject, title),
               title + '\n' + when + "\n\n" + words);
}

}  // namespace caviar::service
