#include "bridge/features/visitors/removal_notices.h"

#include <fmt/core.h>

#include "bridge/booking/removed_visitors.h"
#include "bridge/scheduling/outgoing_mail.h"
#include "bridge/site/events/external_bookings.h"
#include "bridge/site/events/object_writer.h"
#include "bridge/site/people/directory.h"
#include "mapping/ical/bundle.h"
#include "mapping/model/entry.h"
#include "mapping/scheduling/itip.h"
#include "mapping/text/wording.h"

namespace caviar::service {
namespace {

/// The reply keeps the visitor's PARTSTAT, since they may still come on other dates.
ical::Component removalReply(const Transaction& tx, const ical::Object& event,
                             const mapping::Party& visitor, const mapping::Party& host,
                             const std::string& words) {
    ical::Component entry = event.mainEntry();
    if (mapping::attendee(entry, visitor.address) == nullptr) {
        entry.properties.push_back(
            mapping::personProperty("ATTENDEE", visitor.address, visitor.name));
    }
    entry.set(mapping::personProperty("ORGANIZER", host.address, host.name));
    return mapping::replyOf(ical::alone(entry, event.calendar()), visitor.address, words, tx.now);
}

}  // namespace

void RemovalNotices::add(const store::Record& event) {
    const store::Booking booking = tx_.bookingOf(event);
    const mapping::Party host =
        recognise(tx_, booking.sender.empty() ? booking.roster.owner() : booking.sender);
    const mapping::Party& visitor = *booking.roster.find(visitor_);
    const ical::Object object = tx_.read(event);
    const store::Calendar calendar = tx_.calendars.get(event.calendar);
    Notice& notice = notices_[host.address];
    if (notice.visitor.name.empty()) notice.visitor = visitor;
    notice.events += fmt::format("\n{}: {}", titleOf(tx_, object.calendar()),
                                 whenWords(object, tx_.config.siteZone(), tx_.config.words()));
    notice.isExternal =
        notice.isExternal || calendar.owner == byMail || calendar.owner == inWorkspace;
    if (host.role == mapping::Role::Colleague && !host.id.empty() && !calendar.isExternal()) {
        putInInbox(tx_, host,
                   removalReply(tx_, object, visitor, host, removalWords(tx_, visitor, dates_)));
    }
}

void RemovalNotices::send() {
    const mapping::Words& say = tx_.config.words();
    for (const auto& [host, notice] : notices_) {
        mailNotice(tx_, host, say("news.removed", nameOf(notice.visitor)),
                   mapping::joined({removalWords(tx_, notice.visitor, dates_),
                                    say("news.removed_from") + notice.events,
                                    notice.isExternal ? say("news.removed_by_mail") : ""},
                                   "\n\n"));
    }
}

}  // namespace caviar::service
