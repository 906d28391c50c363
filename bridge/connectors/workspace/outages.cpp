#include "bridge/connectors/workspace/outages.h"

#include <fmt/core.h>

#include <algorithm>

#include "bridge/base/log.h"
#include "bridge/scheduling/outcome.h"
#include "bridge/site/events/external_bookings.h"
#include "bridge/store/exchange/connected_rooms.h"
#include "mapping/text/wording.h"

namespace caviar::workspace {
namespace {

using service::Outcome;
using service::Transaction;
using store::ConnectedRoom;

service::Arrival arrivalOf(const config::Resource& room) {
    return {service::Arrival::Route::Workspace, service::serviceNameOf(room), room.name};
}

std::vector<ConnectedRoom> unreportedFor(const Transaction& tx,
                                         const std::vector<const config::Resource*>& rooms,
                                         std::chrono::seconds time) {
    std::vector<ConnectedRoom> found = store::ConnectedRooms(tx.database).rooms();
    std::erase_if(found, [&](const ConnectedRoom& each) {
        return each.failingSince == 0 || each.isReported ||
               each.failingSince > mapping::tickOf(tx.now - time) ||
               std::count(rooms.begin(), rooms.end(), tx.config.resource(each.resource)) == 0;
    });
    return found;
}

void tellOfOutages(Transaction& tx, std::vector<ConnectedRoom> failing) {
    if (failing.empty()) return;
    const mapping::Words& say = tx.config.words();
    std::vector<std::string> lines;
    lines.reserve(failing.size());
    for (const ConnectedRoom& each : failing) {
        lines.push_back(say("workspace.down_line", tx.config.resource(each.resource)->name,
                            mapping::timestamp(each.failingSince, *tx.config.zone()), each.fault));
    }
    const std::string service =
        service::serviceNameOf(*tx.config.resource(failing.front().resource));
    const service::Told told =
        service::Told::byMail(tx, {},
                              {say("workspace.down", service),
                               say("workspace.down_text", service, mapping::joined(lines, "\n"))});
    for (ConnectedRoom& each : failing) {
        logOutcome(tx, arrivalOf(*tx.config.resource(each.resource)),
                   Outcome::unusable(each.fault, told));
        each.isReported = true;
        store::ConnectedRooms(tx.database).save(each);
    }
}

}  // namespace

void noteOutage(service::Session& session, const config::Resource& room,
                const std::optional<Fault>& fault) {
    const ConnectedRoom before = store::ConnectedRooms(session.read().database).room(room.id);
    const auto kind = fault ? static_cast<std::int64_t>(fault->kind) : 0;
    if ((before.failingSince != 0) == fault.has_value() && before.faultKind == kind) return;
    const std::string message = fault ? mapping::printable(fault->message) : "";
    session.writeUnguarded([&](Transaction& tx) {
        store::ConnectedRooms rooms(tx.database);
        ConnectedRoom state = rooms.room(room.id);
        if (!fault && state.isReported) {
            logOutcome(tx, arrivalOf(room), Outcome::applied("It can be reached again."));
        }
        if (!fault || state.failingSince == 0) {
            state.failingSince = fault ? mapping::tickOf(tx.now) : 0;
        }
        state.isReported = state.isReported && fault;
        state.faultKind = kind;
        state.fault = message;
        rooms.save(state);
    });
    const std::string service = service::serviceNameOf(room);
    if (!fault) return log::info(fmt::format("{} is in step with {} again", room.id, service));
    log::warn(fmt::format("{} is not in step with {}, and keeps what it holds: {}", room.id,
                          service, message));
}

void reportOutages(service::Session& session, const std::vector<const config::Resource*>& rooms,
                   std::chrono::seconds patience) {
    if (unreportedFor(session.read(), rooms, patience).empty()) return;
    // Rooms that fail together are polled one after another, so their outages begin a little apart.
    session.writeUnguarded(
        [&](Transaction& tx) { tellOfOutages(tx, unreportedFor(tx, rooms, patience / 2)); });
}

}  // namespace caviar::workspace
