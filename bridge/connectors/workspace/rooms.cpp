#include "bridge/connectors/workspace/rooms.h"

#include <fmt/core.h>

#include "bridge/connectors/workspace/appointments.h"
#include "bridge/connectors/workspace/google/google.h"
#include "bridge/connectors/workspace/microsoft365/microsoft365.h"
#include "bridge/connectors/workspace/room_poller.h"
#include "bridge/scheduling/outgoing_mail.h"
#include "bridge/site/events/external_bookings.h"
#include "mapping/ical/text.h"
#include "mapping/text/wording.h"

namespace caviar::workspace {
namespace {

using service::Session;
using service::Transaction;

Result<std::vector<Entry>> readAll(Session& session, const config::Resource& room,
                                   RoomCalendar& calendar) {
    const Query query{windowAt(session.now()), true, knownIdsOf(session.read(), room)};
    session.rest();
    Result<Entries> read = calendar.read(query);
    if (auto* fault = std::get_if<Fault>(&read)) return std::move(*fault);
    return std::get<Entries>(std::move(read)).value();
}

std::string clashLine(const Transaction& tx, const store::RoomMeeting& meeting) {
    const std::optional<store::Record> record = tx.objects.find(meeting.event);
    if (!record) return mapping::printable(meeting.refusal);
    const ical::Object event = tx.read(*record);
    const std::string title =
        record->is(store::Record::Private) ? "(private)" : service::titleOf(tx, event.calendar());
    return mapping::printable(fmt::format("{}, {}: {}", ical::inQuotes(title),
                                          whenWords(event, tx.config.siteZone()), meeting.refusal));
}

std::vector<std::string> linesOfPoll(Transaction& tx, const config::Resource& room,
                                     std::vector<Entry> entries) {
    const std::vector<Entry> own = takeOwnEntries(tx, room, entries);
    const Meetings meetings = meetingsAmong(std::move(entries), tx.config, room);
    std::vector<std::string> lines;
    const auto add = [&](const Applied& applied) {
        lines.insert(lines.end(), applied.lines.begin(), applied.lines.end());
        return applied.hasOpenDates;
    };
    const auto apply = [&](const std::vector<Case>& cases) {
        return add(applyCases(tx, room, cases));
    };
    const Difference difference = compare(tx, room, meetings);
    add(applyDepartures(tx, room, difference));
    apply(difference.changed);
    const bool hasOpenDates = apply(difference.facts);
    apply(difference.requests);
    if (hasOpenDates) apply(compare(tx, room, meetings).changed);

    ShownTimes shown;
    for (const Meeting& meeting : meetings.live) {
        const Agreement agreement = agreementOf(tx, room, meeting);
        shown[agreement.event] = shown[agreement.event] | agreement.shown;
    }
    const AppointmentPlan plan =
        planAppointments(tx, room, own, wantedAppointments(tx, room, shown));
    if (plan.calls() == 0) return lines;
    lines.push_back(
        fmt::format("To show what is booked here: {} to create, {} to move, {} to remove.",
                    mapping::counted(std::ssize(plan.creations), "appointment"),
                    plan.updates.size(), plan.removals.size()));
    return lines;
}

void setDisconnected(Transaction& tx, const config::Resource& room, bool isDisconnected) {
    store::ConnectedRooms rooms(tx.database);
    if (rooms.room(room.id).isDisconnected == isDisconnected) return;
    rooms.save(store::ConnectedRoom{.resource = room.id, .isDisconnected = isDisconnected});
}

}  // namespace

std::vector<const config::Resource*> connectedRooms(const service::SiteConfig& config) {
    std::vector<const config::Resource*> rooms;
    for (const config::Resource& each : config.settings().resources) {
        if (service::isConnected(each)) rooms.push_back(&each);
    }
    return rooms;
}

std::unique_ptr<Service> serviceFor(const service::SiteConfig& config,
                                    const config::Resource& room) {
    return room.microsoft365 ? microsoft365Service(config) : googleService(config);
}

std::string dutyOf(const config::Resource& room) {
    return room.microsoft365 ? "microsoft365" : "google";
}

bool isPolled(store::Store& store, const config::Resource& room) {
    return !store::Duty(store, dutyOf(room)).take();
}

Health healthOf(const Transaction& tx, const config::Resource& room) {
    const store::ConnectedRooms rooms(tx.database);
    const store::ConnectedRoom state = rooms.room(room.id);
    Health health{state.started != 0, state.isDisconnected};
    if (state.failingSince != 0) {
        health.lag = tx.now - mapping::instantOf(state.failingSince);
        health.fault = Fault{static_cast<Fault::Kind>(state.faultKind), state.fault};
    }
    for (const store::RoomMeeting& each : rooms.clashesIn(room.id, mapping::tickOf(tx.now))) {
        health.clashes.push_back(clashLine(tx, each));
    }
    return health;
}

std::vector<Result<std::vector<std::string>>> rehearse(
    Session& session, const std::vector<const config::Resource*>& rooms) {
    std::map<std::string, std::unique_ptr<Service>> services;
    std::vector<Result<std::vector<Entry>>> read;
    for (const config::Resource* room : rooms) {
        std::unique_ptr<Service>& service = services[dutyOf(*room)];
        if (!service) service = serviceFor(session.config(), *room);
        read.push_back(readAll(session, *room, *service->open(*room, {})));
    }
    return session.write(
        [&](Transaction& tx) {
            const store::Savepoint undone(tx.database);
            std::vector<Result<std::vector<std::string>>> results;
            for (std::size_t place = 0; place < rooms.size(); ++place) {
                if (auto* entries = std::get_if<std::vector<Entry>>(&read[place])) {
                    results.emplace_back(linesOfPoll(tx, *rooms[place], std::move(*entries)));
                } else {
                    results.emplace_back(std::get<Fault>(read[place]));
                }
            }
            tx.freed.clear();
            return results;
        },
        store::Size::Bulk);
}

Result<std::size_t> disconnect(Session& session, const config::Resource& room,
                               RoomCalendar& calendar) {
    session.write([&](Transaction& tx) { setDisconnected(tx, room, true); });
    // A poll that was under way may add some more, so this goes on until a read finds none.
    for (std::set<std::string> removed;;) {
        Result<std::vector<Entry>> entries = readAll(session, room, calendar);
        if (auto* fault = std::get_if<Fault>(&entries)) return std::move(*fault);
        const Transaction& tx = session.read();
        AppointmentPlan plan = planAppointments(
            tx, room, takeOwnEntries(tx, room, std::get<std::vector<Entry>>(entries)), {});
        const std::size_t before = removed.size();
        for (const store::RoomAppointment& each : plan.removals) removed.insert(each.id);
        if (auto fault = carryOut(session, calendar, std::move(plan), SIZE_MAX)) return *fault;
        if (removed.size() == before) return before;
    }
}

void reconnect(Transaction& tx, const config::Resource& room) {
    setDisconnected(tx, room, false);
}

}  // namespace caviar::workspace
