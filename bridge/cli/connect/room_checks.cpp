#include "bridge/cli/connect/room_checks.h"

#include <fmt/core.h>

#include <map>

#include "bridge/cli/connect/instructions.h"
#include "bridge/connectors/workspace/rooms.h"
#include "bridge/site/events/external_bookings.h"
#include "bridge/store/exchange/connected_rooms.h"
#include "mapping/text/wording.h"

namespace caviar::cli {
namespace {

using workspace::Fault;

class RoomChecker {
public:
    explicit RoomChecker(OpenSite& site) : site_(site) {}

    RoomCheck check(const config::Resource& room) {
        const workspace::Health health = workspace::healthOf(site_.session().read(), room);
        site_.session().rest();
        if (health.isDisconnected) {
            return {room.id,
                    fmt::format("disconnected, until \"caviar connect resume {}\"", room.id)};
        }
        const bool isPolled = workspace::isPolled(site_.store(), room);
        const std::optional<Fault> recorded = isPolled ? health.fault : std::nullopt;
        const bool mayCall = !recorded || recorded->kind != Fault::Kind::Throttled;
        const std::optional<Fault> found = mayCall ? tryToRead(room) : std::nullopt;
        RoomCheck result{room.id, lagWords(health, isPolled), "", health.clashes};
        if (const std::optional<Fault>& fault = found ? found : recorded) {
            result.finding =
                recorded ? fmt::format("{} ({})", fault->message, result.finding) : fault->message;
            result.remedy = remedyFor(*fault, room);
        } else {
            result.finding =
                fmt::format("{} answers; {}", nameOf(providerOf(room)), result.finding);
        }
        return result;
    }

private:
    static std::string lagWords(const workspace::Health& health, bool isPolled) {
        if (!isPolled) return "no running server polls it";
        if (!health.isStarted && !health.fault) return "the server has yet to take it over";
        return "its lag is " + mapping::counted(health.lag.count(), "second");
    }

    /// A service that cannot be reached is not waited for again with each of its rooms.
    std::optional<Fault> tryToRead(const config::Resource& room) {
        Known& known = services_[providerOf(room)];
        if (known.failuresInRow >= 3) return known.outage;
        if (!known.service) known.service = workspace::serviceFor(site_.config(), room);
        const ical::Instant now = site_.config().now();
        const auto result =
            known.service->open(room, {})->read({{now, now + std::chrono::hours(1)}});
        const auto* fault = std::get_if<Fault>(&result);
        const bool isOutage = fault != nullptr && fault->kind == Fault::Kind::Unreachable;
        known.failuresInRow = isOutage ? known.failuresInRow + 1 : 0;
        if (isOutage) known.outage = *fault;
        return fault != nullptr ? std::optional(*fault) : std::nullopt;
    }

    struct Known {
        std::unique_ptr<workspace::Service> service;
        int failuresInRow = 0;
        Fault outage;
    };

    OpenSite& site_;
    std::map<Provider, Known> services_;
};

}  // namespace

std::vector<RoomCheck> checkConnectedRooms(OpenSite& site) {
    RoomChecker checker(site);
    std::vector<RoomCheck> checks;
    for (const config::Resource* each : workspace::connectedRooms(site.config())) {
        checks.push_back(checker.check(*each));
    }
    const store::ConnectedRooms stored(site.session().read().database);
    for (const store::ConnectedRoom& each : stored.rooms()) {
        const config::Resource* room = site.config().resource(each.resource);
        if (room == nullptr || service::isConnected(*room) || each.isDisconnected) continue;
        checks.push_back(
            {room->id,
             fmt::format("no longer connected. If its calendar there still has caviar's "
                         "appointments, put its key back and run \"caviar connect remove {}\"",
                         room->id)});
    }
    return checks;
}

}  // namespace caviar::cli
