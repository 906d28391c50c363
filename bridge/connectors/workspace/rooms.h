#pragma once

// The site's rooms in Microsoft 365 and Google Workspace, for commands and metrics.

#include "bridge/booking/session.h"
#include "bridge/connectors/workspace/room_calendar.h"

namespace caviar::workspace {

std::vector<const config::Resource*> connectedRooms(const service::SiteConfig& config);

/// The service that the room is in. It makes no call yet.
std::unique_ptr<Service> serviceFor(const service::SiteConfig& config,
                                    const config::Resource& room);

/// The name of the duty that the server holds which polls the room's service.
std::string dutyOf(const config::Resource& room);
/// Whether a running server holds that duty.
bool isPolled(store::Store& store, const config::Resource& room);

struct Health {
    bool isStarted = false;  ///< Its accepted meetings have been taken over.
    bool isDisconnected = false;
    /// For how long its polls have been failing. A poll that succeeds leaves no record.
    std::chrono::seconds lag{};
    std::optional<Fault> fault{};
    /// A line for each coming meeting that has the room there, and cannot have all its time here.
    std::vector<std::string> clashes{};
};

Health healthOf(const service::Transaction& tx, const config::Resource& room);

/// Says what the next poll of each room would do, in a line for each meeting. A room is tried after
/// those before it, since they may share guests or space. Changes nothing, here or there.
std::vector<Result<std::vector<std::string>>> rehearse(
    service::Session& session, const std::vector<const config::Resource*>& rooms);

/// Makes servers leave the room alone, and removes our appointments from its calendar. Returns how
/// many there were. The bookings stay. After a Fault it may be called again.
Result<std::size_t> disconnect(service::Session& session, const config::Resource& room,
                               RoomCalendar& calendar);

/// Undoes `disconnect`. The next poll takes over what the room has accepted meanwhile.
void reconnect(service::Transaction& tx, const config::Resource& room);

}  // namespace caviar::workspace
