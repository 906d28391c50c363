#include "bridge/features/displays/check_ins.h"

#include "bridge/booking/booking_service.h"
#include "bridge/booking/decisions.h"
#include "bridge/scheduling/organizer_notices.h"
#include "bridge/site/events/external_bookings.h"
#include "bridge/store/events/check_ins.h"
#include "bridge/store/events/requests.h"
#include "bridge/store/facts.h"
#include "bridge/store/journal.h"
#include "mapping/editing/edits.h"
#include "mapping/ical/instances.h"
#include "mapping/ical/text.h"
#include "mapping/text/wording.h"

namespace caviar::service {
namespace {

constexpr core::Tick opensBefore = core::Tick{15} * 60;
constexpr const char* byCheckIn = "(check-in)";

store::CheckIn checkInOf(const Transaction& tx, const config::Resource& room,
                         const Appointment& appointment) {
    const store::ObjectId event = tx.eventOf(appointment.record).id;
    store::CheckIn found = store::CheckIns(tx.database)
                               .find(event, room.id, appointment.time.begin)
                               .value_or(store::CheckIn{event, room.id, {}});
    found.time = appointment.time;
    return found;
}

/// Frees the room. In a series only this occurrence is affected: it is removed if the event is in
/// the room's own calendar, and otherwise the room declines it.
std::optional<Error> release(Transaction& tx, const config::Resource& room,
                             const Appointment& appointment, const std::string& words) {
    const store::Record event = tx.eventOf(appointment.record);
    BookingService bookings(tx, byCheckIn);
    Revision revision = bookings.revise(event, Cause::Decision);
    const ical::Object whole = revision.event;
    const ical::Occurrence one = occurrenceWithId(whole.timeline(), appointment.id).value();
    std::optional<ical::Component> rest =
        mapping::withoutOccurrence(whole, one, tx.config.zone(), tx.now);
    if (!rest) return takeAway(tx, byCheckIn, event, room, core::Code::NoShow, words);
    if (revision.calendar.owner != room.id) {
        std::optional<mapping::Singled> singled =
            mapping::singleOut(whole, {one}, tx.config.zone());
        if (!singled) {
            return Error{Error::Conflict, "The occurrence begins a change to all that follow."};
        }
        rest = std::move(singled->calendar);
        revision.adjust = [&, instance = singled->instances.front()](mapping::Party& each) {
            if (each.isResource() && each.id == room.id) {
                each.skipped[instance] = nameOf(core::Code::NoShow);
            }
        };
    }
    store::Savepoint attempt(tx.database);
    tellOrganizer(tx, event, room, {"news.lost", words, "DECLINED", appointment.id});
    revision.event = tx.objectOf(std::move(*rest));
    std::optional<Error> error = bookings.save(revision);
    if (!error) attempt.keep();
    return error;
}

void remindOrRelease(Transaction& tx, const config::Resource& room,
                     const Appointment& appointment) {
    const mapping::Words& say = tx.config.words();
    const core::Tick deadline = checkInDeadline(appointment, room);
    const std::string clock = mapping::clockWords(mapping::wallOf(deadline, *tx.config.zone()));
    store::CheckIn checkIn = checkInOf(tx, room, appointment);
    if (deadline <= mapping::tickOf(tx.now)) {
        // If the release is refused, the check-in counts as done, so that it is not tried again.
        checkIn.done =
            release(tx, room, appointment, say("check_in.released", room.name, clock)).has_value();
        if (checkIn.done) store::CheckIns(tx.database).save(checkIn);
    } else if (checkIn.token.empty()) {
        store::CheckIns(tx.database).save(checkIn);
        const std::string link = tx.config.publicUrl() + "/check-in/" + checkIn.token;
        tellOrganizer(
            tx, tx.eventOf(appointment.record), room,
            {"check_in.subject", say("check_in.text", room.name, clock, link), "", appointment.id});
    }
}

bool hasCheckInWork(const Transaction& tx, const config::Resource& room) {
    const std::vector<Appointment> waiting = awaitingCheckIn(tx, room);
    return std::any_of(waiting.begin(), waiting.end(), [&](const Appointment& each) {
        return checkInDeadline(each, room) <= mapping::tickOf(tx.now) ||
               checkInOf(tx, room, each).token.empty();
    });
}

}  // namespace

/// If a meeting is booked after its start, the time to check in runs from the booking.
core::Tick checkInDeadline(const Appointment& appointment, const config::Resource& room) {
    return std::max(appointment.time.begin, appointment.record.modified) +
           room.policy.checkInWithin.value_or(0);
}

/// No check-in is needed for a meeting that was booked at the door, comes from a source, is only
/// mirrored, or began before the rule was switched on.
std::vector<Appointment> awaitingCheckIn(const Transaction& tx, const config::Resource& room) {
    if (!room.policy.checkInWithin) return {};
    const core::Tick now = mapping::tickOf(tx.now);
    const core::Tick since =
        ical::toInteger(store::Facts(tx.database).get("check-in of " + room.id).value_or(""))
            .value_or(now);
    std::vector<Appointment> found = appointmentsOf(tx, room, {now, now + opensBefore});
    std::erase_if(found, [&](const Appointment& each) {
        return (each.time.begin < since && each.record.modified < since) ||
               each.record.owner.find(':') != std::string::npos || checkInOf(tx, room, each).done ||
               isOnlyMirrored(tx, each.record);
    });
    return found;
}

void checkInTo(Transaction& tx, const std::string& actor, const config::Resource& room,
               const Appointment& appointment) {
    store::CheckIn checkIn = checkInOf(tx, room, appointment);
    checkIn.done = true;
    store::CheckIns(tx.database).save(checkIn);
    tx.calendars.advance(appointment.record.calendar);  // For the display.
    store::Journal(tx.database)
        .add({mapping::tickOf(tx.now), actor, "Check-In", appointment.record.uid, room.id});
}

void applyTimedRules(Session& session) {
    if (!store::Requests(session.read().database).expired(mapping::tickOf(session.now())).empty()) {
        session.write(expireRequests);
    }
    for (const config::Resource& room : session.config().settings().resources) {
        if (!hasCheckInWork(session.read(), room)) continue;
        session.write([&](Transaction& tx) {
            for (const Appointment& each : awaitingCheckIn(tx, room)) {
                if (tx.objects.find(each.record.id)) remindOrRelease(tx, room, each);
            }
        });
    }
}

}  // namespace caviar::service
