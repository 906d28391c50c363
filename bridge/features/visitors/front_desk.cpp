#include "bridge/features/visitors/front_desk.h"

#include "bridge/booking/calendar_editor.h"
#include "bridge/scheduling/outgoing_mail.h"
#include "bridge/store/random.h"
#include "caldav/paths.h"
#include "mapping/editing/edits.h"
#include "mapping/model/entry.h"
#include "mapping/text/wording.h"

namespace caviar::service {
namespace {

constexpr std::string_view madeUpDomain = "@walk-in.invalid";

store::Presence beginPresence(Work& work, const std::string& actor, const mapping::Party& visitor,
                              const mapping::Party& host) {
    const core::Tick now = mapping::tickOf(work.now);
    for (store::Presence& each : work.presences.current()) {
        if (each.address == visitor.address) return std::move(each);
    }
    store::Presence presence{0, visitor.address, nameOf(visitor), nameOf(host), now};
    presence.id = work.presences.begin(presence);
    work.journal.add({now, actor, "Check-In", "", visitor.address});
    const mapping::Words& say = work.setup.words();
    mailNotice(work, host.address, say("desk.mail_subject", presence.name),
               say("desk.mail_text", presence.name,
                   mapping::clockWords(mapping::wallOf(now, *work.setup.zone()))));
    return presence;
}

}  // namespace

std::variant<store::Presence, Error> checkIn(Work& work, const std::string& actor,
                                             const std::string& address) {
    const core::Tick today = dateOf(mapping::tickOf(work.now), work.setup);
    for (const VisitorArrival& each : arrivalsIn(work, {today, today + core::oneDay})) {
        if (each.visitor.address == address) {
            return beginPresence(work, actor, each.visitor, each.host);
        }
    }
    return Error{409, work.setup.words()("desk.not_expected")};
}

void checkOut(Work& work, const std::string& actor, std::int64_t presence) {
    const std::optional<store::Presence> found = work.presences.find(presence);
    if (!found || found->left != 0) return;
    work.presences.end(presence, mapping::tickOf(work.now));
    work.journal.add({mapping::tickOf(work.now), actor, "Check-Out", "", found->address});
}

/// Without a reception, it is a short meeting with their host that registers them.
std::variant<store::Presence, Error> walkIn(Work& work, const store::User& clerk,
                                            mapping::Party visitor, const mapping::Party& host) {
    if (visitor.address.empty()) visitor.address = store::randomHex(6) + std::string(madeUpDomain);
    const ical::Instant now = std::chrono::floor<std::chrono::minutes>(work.now);
    mapping::Draft draft{store::randomHex(16) + "@caviar",
                         work.setup.words()("desk.walk_in_title"),
                         {now, now + std::chrono::minutes(1)},
                         host,
                         {visitor}};
    if (const mapping::Resource* reception = work.setup.reception()) {
        draft.invited.push_back(work.setup.recognise(reception->email));
    }
    ical::Component event = eventFrom(draft, work.setup.zone(), work.now);
    mapping::attendees(*event.entries().front(), visitor.address)
        .front()
        ->setParameter("SCHEDULE-AGENT", "NONE");
    auto saved =
        WritePath(work, clerk)
            .save({visitor.address, std::string(caldav::defaultCalendarName), draft.uid + ".ics"},
                  work.objectOf(std::move(event)), {});
    if (auto* error = std::get_if<Error>(&saved)) return std::move(*error);
    return beginPresence(work, clerk.name, visitor, host);
}

bool isMadeUp(std::string_view address) {
    return address.ends_with(madeUpDomain);
}

}  // namespace caviar::service
