#include "bridge/features/visitors/removal_notices.h"

#include <fmt/core.h>

#include "bridge/booking/removed_visitors.h"
#include "bridge/scheduling/outgoing_mail.h"
#include "bridge/site/directory.h"
#include "bridge/site/external_bookings.h"
#include "bridge/site/object_writer.h"
#include "mapping/ical/bundle.h"
#include "mapping/model/entry.h"
#include "mapping/scheduling/itip.h"
#include "mapping/text/wording.h"

namespace caviar::service {
namespace {

/// It keeps their PARTSTAT, since they may still come on other dates.
ical::Component removalReply(const Work& work, const ical::Object& event,
                             const mapping::Party& visitor, const mapping::Party& host,
                             const std::string& words) {
    ical::Component entry = event.mainEntry();
    if (mapping::attendee(entry, visitor.address) == nullptr) {
        entry.properties.push_back(
            mapping::personProperty("ATTENDEE", visitor.address, visitor.name));
    }
    entry.set(mapping::personProperty("ORGANIZER", host.address, host.name));
    return mapping::replyOf(ical::alone(entry, event.calendar()), visitor.address, words, work.now);
}

}  // namespace

void RemovalNotices::add(const store::Record& event) {
    const store::Booking booking = work_.bookingOf(event);
    const mapping::Party host =
        recognise(work_, booking.sender.empty() ? booking.roster.owner() : booking.sender);
    const mapping::Party& visitor = *booking.roster.find(visitor_);
    const ical::Object object = work_.read(event);
    const store::Calendar calendar = work_.calendars.get(event.calendar);
    Notice& notice = notices_[host.address];
    if (notice.visitor.name.empty()) notice.visitor = visitor;
    notice.events += fmt::format("\n{}: {}", titleOf(object.calendar()),
                                 whenWords(object, work_.setup.siteZone(), work_.setup.words()));
    notice.keptElsewhere = notice.keptElsewhere || calendar.owner == byMail;
    if (host.role == mapping::Role::Colleague && !host.id.empty() && !calendar.isElsewhere()) {
        post(work_, host,
             removalReply(work_, object, visitor, host, removalWords(work_, visitor, dates_)));
    }
}

void RemovalNotices::send() {
    const mapping::Words& say = work_.setup.words();
    for (const auto& [host, notice] : notices_) {
        mailNotice(work_, host, say("news.removed", nameOf(notice.visitor)),
                   mapping::joined({removalWords(work_, notice.visitor, dates_),
                                    say("news.removed_from") + notice.events,
                                    notice.keptElsewhere ? say("news.removed_by_mail") : ""},
                                   "\n\n"));
    }
}

}  // namespace caviar::service
