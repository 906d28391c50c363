#pragma once

// A room as the display at its door sees it, and what can be done there.

#include "bridge/site/agenda.h"

namespace caviar::service {

struct Door {
    std::vector<Appointment> appointments;  ///< From today's midnight to the end of tomorrow.
    std::optional<Appointment> now{};
    std::optional<Appointment> next{};
    std::optional<Appointment> awaited{};  ///< Somebody has yet to check in to it.
    core::Tick takenUntil = 0;             ///< Through bookings that follow without a gap.

    /// Names the present booking and its end, so that a stale or repeated tap changes nothing.
    std::string key() const;
    /// Whether the room is free for so long from now, or from the end of the present booking.
    bool hasRoomFor(core::Tick minutes, core::Tick minute) const;
};

/// The time of the work, without its seconds.
core::Tick minuteOf(const Transaction& tx);

Door doorOf(const Transaction& tx, const config::Resource& room);

/// A conference room that is free for a quarter of an hour: with the same location if there is
/// one, and then the closest in the configuration's order.
const config::Resource* nearestFree(Transaction& tx, const config::Resource& room);

/// Whether the display may change the booking's times: it has no other conference room, and the
/// next fetch of a source would not undo it.
bool isInReach(const Transaction& tx, const Appointment& appointment);

// Each is all or nothing. A booking that is out of reach is extended by one of the display's own.
[[nodiscard]] std::optional<Error> bookNow(Transaction& tx, const config::Resource& room,
                                           core::Tick minutes);
[[nodiscard]] std::optional<Error> extend(Transaction& tx, const config::Resource& room,
                                          std::string_view key, core::Tick minutes);
[[nodiscard]] std::optional<Error> endEarly(Transaction& tx, const config::Resource& room,
                                            std::string_view key);

[[nodiscard]] std::optional<Error> checkInAtDoor(Transaction& tx, const config::Resource& room,
                                                 core::Tick begins);

}  // namespace caviar::service
