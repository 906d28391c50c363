#pragma once

// Shows in a room's calendar what is booked or closed here, as appointments without attendees.

#include <map>

#include "bridge/booking/session.h"
#include "bridge/connectors/workspace/room_calendar.h"
#include "bridge/store/exchange/connected_rooms.h"

namespace caviar::workspace {

/// The time that each booking takes in the room's calendar through the organizer's own invitation.
using ShownTimes = std::map<store::ObjectId, core::Intervals>;

/// What the room's calendar must show besides that, in order. The tokens are empty.
std::vector<Appointment> wantedAppointments(const service::Transaction& tx,
                                            const config::Resource& room, const ShownTimes& shown);

/// Removes this site's appointments from the entries, and returns them.
std::vector<Entry> takeOwnEntries(const service::Transaction& tx, const config::Resource& room,
                                  std::vector<Entry>& entries);

struct AppointmentPlan {
    /// An appointment's row, and what it is to show.
    struct Step {
        store::RoomAppointment row;
        Appointment wanted{};
    };

    std::vector<store::RoomAppointment> found{};  ///< Rows whose id was learnt from the calendar.
    std::vector<store::RoomAppointment> lost{};   ///< Rows whose appointment is not there.
    /// A row has no token if the appointment has no row, as after a restore.
    std::vector<store::RoomAppointment> removals{};
    std::vector<Step> updates{};
    std::vector<Step> creations{};  ///< A row has a token if its creation was tried before.

    std::size_t calls() const { return removals.size() + updates.size() + creations.size(); }
};

/// `own` must have been read after the last change to any appointment.
AppointmentPlan planAppointments(const service::Transaction& tx, const config::Resource& room,
                                 const std::vector<Entry>& own, std::vector<Appointment> wanted);

/// Makes at most `most` calls. Goes on after a fault that concerns one appointment, and returns the
/// last fault.
std::optional<Fault> carryOut(service::Session& session, RoomCalendar& calendar,
                              AppointmentPlan plan, std::size_t most);

/// Whether the next call may well succeed although this one has failed.
bool concernsOneEvent(const Fault& fault);

}  // namespace caviar::workspace
