#include "bridge/features/displays/door.h"

#include <fmt/core.h>

#include "bridge/booking/booking_service.h"
#include "bridge/features/displays/check_ins.h"
#include "bridge/site/directory.h"
#include "bridge/site/object_writer.h"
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
Error refusalAtDoor(const Work& work, std::string_view key) {
    return {409, work.setup.words()(key)};
}

std::optional<Error> saveAtDoor(Work& work, const config::Resource& room, Revision revision) {
    const std::optional<Error> error = Bookings(work, actorOf(room)).saveAllOrNothing(revision);
    if (error && error->law == 0 && !error->code.empty()) {
        return Error{409, error->message, {}, "", error->code};
    }
    if (error) return refusalAtDoor(work, "door.refused");
    return {};
}

std::optional<Error> bookAt(Work& work, const config::Resource& room, core::Interval time) {
    const mapping::Words& say = work.setup.words();
    store::Savepoint whole(work.database);
    work.users.addOwner({actorOf(room), "", say("door.owner")});
    const store::Calendar calendar =
        ensureCalendar(work, partyOf(room), caldav::defaultCalendarName);
    const mapping::Draft draft{store::randomHex(16) + "@caviar", say("door.title"),
                               mapping::periodOf(time)};
    std::optional<Error> error =
        saveAtDoor(work, room,
                   {calendar,
                    {.name = freeName(work, calendar.id, draft.uid), .owner = actorOf(room)},
                    work.objectOf(eventFrom(draft, work.setup.zone(), work.now))});
    if (!error) whole.keep();
    return error;
}

std::optional<Error> endAt(Work& work, const config::Resource& room, const Appointment& appointment,
                           core::Tick end) {
    Bookings bookings(work, actorOf(room));
    Revision revision = bookings.revise(work.eventOf(appointment.record), Cause::Amendment);
    const ical::Object event = revision.event;
    const ical::Occurrence occurrence = occurrenceWithId(event.timeline(), appointment.id).value();
    // One that has only just begun is cut to a second, so that it is not deleted from a corridor.
    const ical::Period time =
        mapping::periodOf({appointment.time.begin, std::max(end, appointment.time.begin + 1)});
    if (end <= appointment.time.begin && revision.record.owner == actorOf(room)) {
        return bookings.end(revision.record);
    }
    revision.event =
        work.objectOf(mapping::withTimes(event, occurrence, time, work.setup.zone(), work.now));
    return saveAtDoor(work, room, std::move(revision));
}

}  // namespace

std::string Door::key() const {
    return now ? fmt::format("{}-{}", static_cast<std::int64_t>(now->record.id), now->time.end)
               : "";
}

bool Door::hasRoomFor(core::Tick minutes, core::Tick minute) const {
    return !next || next->time.begin >= (now ? now->time.end : minute) + 60 * minutes;
}

core::Tick minuteOf(const Work& work) {
    return mapping::tickOf(std::chrono::floor<std::chrono::minutes>(work.now));
}

Door doorOf(const Work& work, const config::Resource& room) {
    const core::Tick minute = minuteOf(work);
    const core::Tick today = dateOf(minute, work.setup);
    Door door{scheduleOf(work, room, instantsOf({today, today + 2 * core::oneDay}, work.setup))};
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
    if (const std::vector<Appointment> waiting = awaitingCheckIn(work, room); !waiting.empty()) {
        door.awaited = waiting.front();
    }
    return door;
}

const config::Resource* nearestFree(Work& work, const config::Resource& room) {
    std::vector<const config::Resource*> others;
    for (const config::Resource& each : work.setup.settings().resources) {
        if (each.kind == config::Kind::Conference && &each != &room) others.push_back(&each);
    }
    const auto distance = [&](const config::Resource* each) {
        return std::pair(each->location != room.location, std::abs(each - &room));
    };
    std::stable_sort(others.begin(), others.end(),
                     [&](const auto* a, const auto* b) { return distance(a) < distance(b); });
    const core::Interval soon{minuteOf(work) + 1, minuteOf(work) + core::Tick{15} * 60};
    const auto found = std::find_if(others.begin(), others.end(), [&](const auto* each) {
        return isAvailable(work, *each, soon);
    });
    return found != others.end() ? *found : nullptr;
}

bool isInReach(const Work& work, const Appointment& appointment) {
    if (appointment.kind != Appointment::Kind::Own) return false;
    const store::Record event = work.eventOf(appointment.record);
    std::set<std::string> rooms;
    for (const auto& [claim, times] : work.bookingOf(event).claims) {
        if (claim.kind == mapping::Claim::Kind::Room && !times.over({appointment.time}).empty()) {
            rooms.insert(claim.resource);
        }
    }
    const bool overnight =
        dateOf(appointment.time.end - 1, work.setup) != dateOf(minuteOf(work), work.setup);
    const bool lasts = appointment.time.end - minuteOf(work) > core::oneDay / 2;
    return rooms.size() == 1 && !event.owner.starts_with("source:") && !(overnight && lasts);
}

std::optional<Error> bookNow(Work& work, const config::Resource& room, core::Tick minutes) {
    const core::Tick minute = minuteOf(work);
    const bool justEnded = !isFree(work, room, {minute, minute + 1});
    return bookAt(work, room, {justEnded ? minute + 1 : minute, minute + 60 * minutes});
}

std::optional<Error> extend(Work& work, const config::Resource& room, std::string_view key,
                            core::Tick minutes) {
    const Door door = doorOf(work, room);
    if (!door.now || door.key() != key) return refusalAtDoor(work, "door.stale");
    store::Savepoint whole(work.database);
    if (door.awaited && door.awaited->time == door.now->time) {
        checkInTo(work, actorOf(room), room, *door.now);
    }
    const core::Tick end = door.now->time.end;
    std::optional<Error> error = isInReach(work, *door.now)
                                     ? endAt(work, room, *door.now, end + 60 * minutes)
                                     : bookAt(work, room, {end, end + 60 * minutes});
    if (!error) whole.keep();
    return error;
}

std::optional<Error> endEarly(Work& work, const config::Resource& room, std::string_view key) {
    const Door door = doorOf(work, room);
    if (!door.now || door.key() != key || !isInReach(work, *door.now)) {
        return refusalAtDoor(work, "door.stale");
    }
    return endAt(work, room, *door.now, minuteOf(work));
}

std::optional<Error> checkInAtDoor(Work& work, const config::Resource& room, core::Tick begins) {
    const std::optional<Appointment> awaited = doorOf(work, room).awaited;
    if (!awaited || awaited->time.begin != begins) return refusalAtDoor(work, "door.stale");
    checkInTo(work, actorOf(room), room, *awaited);
    return {};
}

}  // namespace caviar::service
