#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "core/times.h"

namespace caviar::core {

enum class Operation : std::uint8_t {
    CreateMeeting,
    CancelMeeting,
    AddVisitorToMeeting,
    RemoveVisitorFromMeeting,
    BookConfRoom,
    CancelConfRooms,
    BookDiningRoom,
    CancelDiningRoom,
    CancelMeetingArrangements,
    CreateVisitor,
    DestroyVisitor,
    BookHotelRoom,
    CancelHotelRoom,
    BookTransport,
    CancelTransport,
    DeleteVisitor,
};

/// As the specification writes it, such as "Book-Conf-Room".
std::string_view nameOf(Operation operation);

/// An operation that was done, for the journal.
struct Step {
    Operation operation = Operation::CreateMeeting;
    std::string resource;  ///< Empty where the operation names none.
    std::string visitor;   ///< Likewise.
    Times when;
};

}  // namespace caviar::core
