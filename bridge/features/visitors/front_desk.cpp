#include "bridge/features/visitors/front_desk.h"

#include "bridge/booking/calendar_editor.h"
#include "bridge/scheduling/outgoing_mail.h"
#include "bridge/site/agenda/arrivals.h"
#include "bridge/store/journal.h"
#include "bridge/store/random.h"
#include "caldav/paths.h"
#include "mapping/editing/edits.h"
#include "mapping/model/entry.h"
#include "mapping/text/wording.h"

namespace caviar::service {
namespace {

constexpr std::string_view madeUpDomain = "@walk-in.invalid";

store::Presence beginPresence(Transaction& tx, const std::string& actor,
                              const mapping::Party& visitor, const mapping::Party& host) {
    const core::Tick now = mapping::tickOf(tx.now);
    for (store::Presence& each : store::Presences(tx.database).current()) {
        if (each.address == visitor.address) return std::move(each);
    }
    store::Presence presence{0, visitor.address, nameOf(visitor), nameOf(host), now};
    presence.id = store::Presences(tx.database).begin(presence);
    store::Journal(tx.database).add({now, actor, "Check-In", "", visitor.address});
    const mapping::Words& say = tx.config.words();
    mailNotice(tx, host.address, say("desk.mail_subject", presence.name),
               say("desk.mail_text", presence.name,
                   mapping::clockWords(mapping::wallOf(now, *tx.config.zone()))));
    return presence;
}

}  // namespace

std::variant<store::Presence, Error> checkIn(Transaction& tx, const std::string& actor,
                                             const std::string& address) {
    const core::Tick today = dateOf(mapping::tickOf(tx.now), tx.config);
    for (const VisitorArrival& each : arrivalsIn(tx, {today, today + core::oneDay})) {
        if (each.visitor.address == address) {
            return beginPresence(tx, actor, each.visitor, each.host);
        }
    }
    return Error{Error::Conflict, tx.config.words()("desk.not_expected")};
}

void checkOut(Transaction& tx, const std::string& actor, std::int64_t presence) {
    const std::optional<store::Presence> found = store::Presences(tx.database).find(presence);
    if (!found || found->left != 0) return;
    store::Presences(tx.database).end(presence, mapping::tickOf(tx.now));
    store::Journal(tx.database)
        .add({mapping::tickOf(tx.now), actor, "Check-Out", "", found->address});
}

/// If the site has no reception, a short meeting with the host registers the visitor.
std::variant<store::Presence, Error> walkIn(Transaction& tx, const store::User& clerk,
                                            mapping::Party visitor, const mapping::Party& host) {
    if (visitor.address.empty()) visitor.address = store::randomHex(6) + std::string(madeUpDomain);
    const ical::Instant now = std::chrono::floor<std::chrono::minutes>(tx.now);
    mapping::Draft draft{store::randomHex(16) + "@caviar",
                         tx.config.words()("desk.walk_in_title"),
                         {now, now + std::chrono::minutes(1)},
                         host,
                         {visitor}};
    if (const mapping::Resource* reception = tx.config.reception()) {
        draft.invited.push_back(tx.config.recognise(reception->email));
    }
    ical::Component event = eventFrom(draft, tx.config.zone(), tx.now);
    mapping::attendees(*event.entries().front(), visitor.address)
        .front()
        ->setParameter("SCHEDULE-AGENT", "NONE");
    auto saved = CalendarEditor(tx, clerk).save(
        {visitor.address, std::string(caldav::defaultCalendarName), draft.uid + ".ics"},
        tx.objectOf(std::move(event)), {});
    if (auto* error = std::get_if<Error>(&saved)) return std::move(*error);
    return beginPresence(tx, clerk.name, visitor, host);
}

bool isMadeUp(std::string_view address) {
    return address.ends_with(madeUpDomain);
}

}  // namespace caviar::service
