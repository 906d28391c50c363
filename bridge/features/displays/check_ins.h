#pragma once

// Releases a room if nobody checks in to its meeting in time.

#include "bridge/booking/session.h"
#include "bridge/site/agenda/agenda.h"

namespace caviar::service {

/// The meetings in the room that can be checked in to now and have not been, the earliest first.
std::vector<Appointment> awaitingCheckIn(const Transaction& tx, const config::Resource& room);

/// When the room is released if nobody comes.
core::Tick checkInDeadline(const Appointment& appointment, const config::Resource& room);

void checkInTo(Transaction& tx, const std::string& actor, const config::Resource& room,
               const Appointment& appointment);

/// Sends the check-in links that are due, releases rooms that nobody came to, and expires requests.
void applyTimedRules(Session& session);

}  // namespace caviar::service
