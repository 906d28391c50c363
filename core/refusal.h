#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/parts/relation.h"

namespace caviar::core {

enum class Code : std::uint8_t {
    NoSuchMeeting,
    MeetingHasRooms,
    RoomTaken,
    OneDiningRoom,
    DiningFull,
    VisitorBusy,
    VisitorNotRegistered,
    VisitorHasBookings,
    HotelTaken,
    VisitorHasHotel,
    TransportTaken,
    TransportFull,
    VisitorInTransit,
    NotBooked,
    // Refused before any operation is tried.
    DateRangeInvalid,
    MixedBooking,
    NeedsVisitor,
    NotAllowed,
    VisitorRemoved,
    Withdrawn,
    // By the rules of the site.
    TooFarAhead,
    TooSoon,
    TooShort,
    TooLong,
    OutsideHours,
    TooManyPeople,
    OverQuota,
    Closed,
    Rejected,
    NotApproved,
    NoShow,
};

/// The name that people and programs see, such as "room-taken".
std::string_view nameOf(Code code);

/// The law, 1 to 10, that a refusal upholds; 0 if it only reports a mistaken request.
int lawOf(Code code);

/// Why an operation changed nothing.
struct Refusal {
    Code code = Code::NotBooked;
    std::string subject;   ///< The room, vehicle, visitor or meeting that cannot be had.
    std::string obstacle;  ///< Who or what it is paired with then, if anything.
    Intervals when;        ///< The times asked for that cannot be had.
    Interval held;         ///< The obstacle's whole interval at the first of them.
};

/// Empty if the operation was done.
using Outcome = std::optional<Refusal>;

/// Names a generic part's objection. The subject is the side of the pair that was in the way.
Outcome refuse(Code code, Objection objection);

/// A place where the state contradicts a law.
struct Breach {
    int law = 0;
    std::string subject;
    std::string other;
    Interval when;
};

/// Adds what a generic part found to `breaches`.
void report(int law, const std::vector<Conflict>& conflicts, std::vector<Breach>& breaches);

/// Law 1 to 10 in one sentence.
std::string_view statementOf(int law);

}  // namespace caviar::core
