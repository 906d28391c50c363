#include "bridge/features/displays/door.h"

#include <fmt/core.h>

#include "bridge/booking/booking_service.h"
#include "bridge/features/displays/check_ins.h"
#include "bridge/site/events/external_bookings.h"
#include "bridge/site/events/object_writer.h"
#include "bridge/site/people/directory.h"
#include "bridge/store/random.h"
#include "caldav/paths.h"
#include "mapping/editing/edits.h"
#include "mapping/ical/instances.h"

namespace caviar::service {
namespace {

std::string actorOf(const config::Resource& room) {
    return "display:" + room.id;
}

/// A display hangs in a corridor, so its refusals name nobody.
Error refusalAtDoor(const Transaction& tx, std::string_view key) {
    return {Error::Conflict, tx.config.words()(key)};
}

std::optional<Error> saveAtDoor(Transaction& tx, const config::Resource& room, Revision revision) {
    const std::optional<Error> error = BookingService(tx, actorOf(room)).saveAllOrNothing(revision);
    if (error && error->law == 0 && !error->code.empty()) {
        return Error{Error::Conflict, error->message, error->code};
    }
    if (error) return refusalAtDoor(tx, "door.refused");
    return {};
}

std::optional<Error> bookAt(Transaction& tx, const config::Resource& room, core::Interval time) {
    const mapping::Words& say = tx.config.words();
    store::Savepoint whole(tx.database);
    tx.users.addOwner({actorOf(room), "", say("door.owner")});
    const store::Calendar calendar = ensureCalendar(tx, partyOf(room), caldav::defaultCalendarName);
    const mapping::Draft draft{store::randomHex(16) + "@caviar", say("door.title"),
                               mapping::periodOf(time)};
    std::optional<Error> error =
        saveAtDoor(tx, room,
                   {calendar,
                    {.name = freeName(tx, calendar.id, draft.uid), .owner = actorOf(room)},
                    tx.objectOf(eventFrom(draft, tx.config.zone(), tx.now))});
    if (!error) whole.keep();
    return error;
}

std::optional<Error> endAt(Transaction& tx, const config::Resource& room,
                           const Appointment& appointment, core::Tick end) {
    BookingService bookings(tx, actorOf(room));
    Revision revision = bookings.revise(tx.eventOf(appointment.record), Cause::Amendment);
    const ical::Object event = revision.event;
    const ical::Occurrence occurrence = occurrenceWithId(event.timeline(), appointment.id).value();
    // A booking that has just begun is cut to one second, so that a passer-by cannot delete it.
    const ical::Period time =
        mapping::periodOf({appointment.time.begin, std::max(end, appointment.time.begin + 1)});
    if (end <= appointment.time.begin && revision.record.owner == actorOf(room)) {
        return bookings.end(revision.record);
    }
    revision.event =
        tx.objectOf(mapping::withTimes(event, occurrence, time, tx.config.zone(), tx.now));
    return saveAtDoor(tx, room, std::move(revision));
}

}  // namespace

std::string Door::key() const {
    return now ? fmt::format("{}-{}", static_cast<std::int64_t>(now->record.id), now->time.end)
               : "";
}

bool Door::hasRoomFor(core::Tick minutes, core::Tick minute) const {
    return !next || next->time.begin >= (now ? now->time.end : minute) + 60 * minutes;
}

core::Tick minuteOf(const Transaction& tx) {
    return mapping::tickOf(std::chrono::floor<std::chrono::minutes>(tx.now));
}

Door doorOf(const Transaction& tx, const config::Resource& room) {
    const core::Tick minute = minuteOf(tx);
    const core::Tick today = dateOf(minute, tx.config);
    Door door{scheduleOf(tx, room, instantsOf({today, today + 2 * core::oneDay}, tx.config))};
    for (const Appointment& each : door.appointments) {
        if (each.time.end <= minute + 1) continue;
        if (each.time.begin < minute + 60) {
            if (!door.now || each.kind < door.now->kind) door.now = each;
            door.takenUntil = std::max(door.takenUntil, each.time.end);
            continue;
        }
        if (!door.next) door.next = each;
        if (each.time.begin <= door.takenUntil) {
            door.takenUntil = std::max(door.takenUntil, each.time.end);
        }
    }
    if (const std::vector<Appointment> waiting = awaitingCheckIn(tx, room); !waiting.empty()) {
        door.awaited = waiting.front();
    }
    return door;
}

const config::Resource* nearestFree(Transaction& tx, const config::Resource& room) {
    std::vector<const config::Resource*> others;
    for (const config::Resource& each : tx.config.settings().resources) {
        if (each.role == mapping::Role::Conference && &each != &room) others.push_back(&each);
    }
    const auto distance = [&](const config::Resource* each) {
        return std::pair(each->location != room.location, std::abs(each - &room));
    };
    std::stable_sort(others.begin(), others.end(),
                     [&](const auto* a, const auto* b) { return distance(a) < distance(b); });
    const core::Interval soon{minuteOf(tx) + 1, minuteOf(tx) + core::Tick{15} * 60};
    const auto found = std::find_if(others.begin(), others.end(),
                                    [&](const auto* each) { return isAvailable(tx, *each, soon); });
    return found != others.end() ? *found : nullptr;
}

bool isInReach(const Transaction& tx, const Appointment& appointment) {
    if (appointment.kind != Appointment::Kind::Own) return false;
    const store::Record event = tx.eventOf(appointment.record);
    std::set<std::string> rooms;
    for (const auto& [claim, times] : tx.bookingOf(event).claims) {
        if (claim.kind == mapping::Claim::Kind::Room && !times.over({appointment.time}).empty()) {
            rooms.insert(claim.resource);
        }
    }
    const bool overnight =
        dateOf(appointment.time.end - 1, tx.config) != dateOf(minuteOf(tx), tx.config);
    const bool lasts = appointment.time.end - minuteOf(tx) > core::oneDay / 2;
    return rooms.size() == 1 && !event.owner.starts_with("source:") && !(overnight && lasts) &&
           !isOnlyMirrored(tx, event);
}

std::optional<Error> bookNow(Transaction& tx, const config::Resource& room, core::Tick minutes) {
    const core::Tick minute = minuteOf(tx);
    const bool justEnded = !isFree(tx, room, {minute, minute + 1});
    return bookAt(tx, room, {justEnded ? minute + 1 : minute, minute + 60 * minutes});
}

std::optional<Error> extend(Transaction& tx, const config::Resource& room, std::string_view key,
                            core::Tick minutes) {
    const Door door = doorOf(tx, room);
    if (!door.now || door.key() != key) return refusalAtDoor(tx, "door.stale");
    store::Savepoint whole(tx.database);
    if (door.awaited && door.awaited->time == door.now->time) {
        checkInTo(tx, actorOf(room), room, *door.now);
    }
    const core::Tick end = door.now->time.end;
    std::optional<Error> error = isInReach(tx, *door.now)
                                     ? endAt(tx, room, *door.now, end + 60 * minutes)
                                     : bookAt(tx, room, {end, end + 60 * minutes});
    if (!error) whole.keep();
    return error;
}

std::optional<Error> endEarly(Transaction& tx, const config::Resource& room, std::string_view key) {
    const Door door = doorOf(tx, room);
    if (!door.now || door.key() != key || !isInReach(tx, *door.now)) {
        return refusalAtDoor(tx, "door.stale");
    }
    return endAt(tx, room, *door.now, minuteOf(tx));
}

std::optional<Error> checkInAtDoor(Transaction& tx, const config::Resource& room,
                                   core::Tick begins) {
    const std::optional<Appointment> awaited = doorOf(tx, room).awaited;
    if (!awaited || awaited->time.begin != begins) return refusalAtDoor(tx, "door.stale");
    checkInTo(tx, actorOf(room), room, *awaited);
    return {};
}

}  // namespace caviar::service
