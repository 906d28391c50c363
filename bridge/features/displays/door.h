#pragma once

// A room as the display at its door sees it, and what can be done there.

#include "bridge/site/agenda/agenda.h"

namespace caviar::service {

struct Door {
    std::vector<Appointment> appointments;  ///< From today's midnight to the end of tomorrow.
    std::optional<Appointment> now{};
    std::optional<Appointment> next{};
    std::optional<Appointment> awaited{};  ///< A meeting that still needs a check-in.
    core::Tick takenUntil = 0;             ///< Includes bookings that follow without a gap.

    /// Identifies the current booking and its end, so that a stale or repeated tap changes nothing.
    std::string key() const;
    /// Whether the room is free for that many minutes from now, or from the current booking's end.
    bool hasRoomFor(core::Tick minutes, core::Tick minute) const;
};

/// The transaction's time, rounded down to the minute.
core::Tick minuteOf(const Transaction& tx);

Door doorOf(const Transaction& tx, const config::Resource& room);

/// Finds a conference room that is free for a quarter of an hour. Prefers the same location, and
/// then the closest in the configuration's order.
const config::Resource* nearestFree(Transaction& tx, const config::Resource& room);

/// Whether the display may change the booking's times: it has no other conference room, and the
/// next fetch of a source would not undo it.
bool isInReach(const Transaction& tx, const Appointment& appointment);

// Each succeeds completely or changes nothing. If the display may not change a booking (see
// isInReach), `extend` adds a booking of the display's own after it.
[[nodiscard]] std::optional<Error> bookNow(Transaction& tx, const config::Resource& room,
                                           core::Tick minutes);
[[nodiscard]] std::optional<Error> extend(Transaction& tx, const config::Resource& room,
                                          std::string_view key, core::Tick minutes);
[[nodiscard]] std::optional<Error> endEarly(Transaction& tx, const config::Resource& room,
                                            std::string_view key);

[[nodiscard]] std::optional<Error> checkInAtDoor(Transaction& tx, const config::Resource& room,
                                                 core::Tick begins);

}  // namespace caviar::service
