#include "bridge/scheduling/organizer_notices.h"

#include "bridge/scheduling/outgoing_mail.h"
#include "bridge/site/directory.h"
#include "bridge/site/external_bookings.h"
#include "bridge/site/object_writer.h"
#include "mapping/booking/orders.h"
#include "mapping/ical/bundle.h"
#include "mapping/ical/instances.h"
#include "mapping/model/entry.h"
#include "mapping/scheduling/itip.h"
#include "mapping/text/wording.h"

namespace caviar::service {

void tellOrganizer(Work& work, const store::Record& event, const config::Resource& resource,
                   const Tidings& tidings) {
    const store::User owner = work.users.named(event.owner).value_or(store::User{});
    if (owner.email.empty()) return;
    const ical::Object object = work.read(event);
    const auto one = tidings.occurrence ? occurrenceWithId(object.timeline(), *tidings.occurrence)
                                        : std::nullopt;
    const bool single = one && object.timeline().recurring;
    ical::Component entry =
        single ? overrideFor(*one, object.calendar(), work.setup.zone()) : object.mainEntry();

    // By mail, an organizer knows a resource from a pool only by the pool's address.
    const store::Booking booking = work.bookingOf(event);
    const mapping::Party* party = booking.roster.find(resource.email);
    const std::string shelf = work.calendars.get(event.calendar).owner;
    const std::string from =
        shelf == byMail && party != nullptr && !party->pool.empty() ? party->pool : resource.email;
    ical::Property line = mapping::personProperty("ATTENDEE", from, resource.name);
    const char* standing = party != nullptr && party->pending ? "TENTATIVE" : "ACCEPTED";
    line.setParameter("PARTSTAT", tidings.partstat.empty() ? standing : tidings.partstat);
    entry.remove("ATTENDEE");
    entry.set(std::move(line));
    if (entry.find("ORGANIZER") == nullptr) {
        entry.set(mapping::personProperty("ORGANIZER", owner.email, owner.fullName));
    }
    std::string words = tidings.words;
    if (party != nullptr && tidings.partstat == "ACCEPTED") {
        words += orderWords(*party, object, booking.roster, booking.claims, work.setup);
    }
    const ical::Component reply =
        mapping::replyOf(ical::alone(entry, object.calendar()), from, words, work.now);

    const std::string title = titleOf(reply);
    if (shelf == byMail && !tidings.partstat.empty()) {
        return mailReply(
            work,
            {from, owner.email, tidings.partstat == "ACCEPTED", "", words, ical::withZones(reply)},
            title, "");
    }
    if (owner.isActive() && shelf != onUpstream && shelf != byMail) {
        post(work, partyOf(owner), reply);
    }
    const std::string when = one ? mapping::spanWords(mapping::intervalOf(one->period),
                                                      *work.setup.zone(), work.setup.words())
                                 : whenWords(object, work.setup.siteZone(), work.setup.words());
    mailNotice(work, owner.email, work.setup.words()(tidings.subject, title),
               title + '\n' + when + "\n\n" + words);
}

}  // namespace caviar::service
