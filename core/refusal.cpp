#include "core/refusal.h"

#include <array>

namespace caviar::core {
namespace {

struct CodeRow {
    std::string_view name;
    int law;
};

CodeRow rowOf(Code code) {
    switch (code) {
        case Code::NoSuchMeeting: return {"no-such-meeting", 10};
        case Code::MeetingHasRooms: return {"meeting-has-rooms", 10};
        case Code::RoomTaken: return {"room-taken", 1};
        case Code::OneDiningRoom: return {"one-dining-room", 3};
        case Code::DiningFull: return {"dining-full", 4};
        case Code::VisitorBusy: return {"visitor-busy", 5};
        case Code::VisitorNotRegistered: return {"visitor-not-registered", 9};
        case Code::VisitorHasBookings: return {"visitor-has-bookings", 9};
        case Code::HotelTaken: return {"hotel-taken", 7};
        case Code::VisitorHasHotel: return {"visitor-has-hotel", 7};
        case Code::TransportTaken: return {"transport-taken", 8};
        case Code::TransportFull: return {"transport-full", 8};
        case Code::VisitorInTransit: return {"visitor-in-transit", 8};
        case Code::NotBooked: return {"not-booked", 0};
        case Code::DateRangeInvalid: return {"date-range-invalid", 0};
        case Code::MixedBooking: return {"mixed-booking", 0};
        case Code::NeedsVisitor: return {"needs-visitor", 0};
        case Code::NotAllowed: return {"not-allowed", 0};
        case Code::VisitorRemoved: return {"visitor-removed", 0};
        case Code::Withdrawn: return {"withdrawn", 0};
        case Code::TooFarAhead: return {"too-far-ahead", 0};
        case Code::TooSoon: return {"too-soon", 0};
        case Code::TooShort: return {"too-short", 0};
        case Code::TooLong: return {"too-long", 0};
        case Code::OutsideHours: return {"outside-hours", 0};
        case Code::TooManyPeople: return {"too-many-people", 0};
        case Code::OverQuota: return {"over-quota", 0};
        case Code::Closed: return {"closed", 0};
        case Code::Rejected: return {"rejected", 0};
        case Code::NotApproved: return {"not-approved", 0};
        case Code::NoShow: return {"no-show", 0};
    }
    return {"refused", 0};
}

constexpr std::array<std::string_view, 10> laws{
    "A room has one meeting at a time",
    "A room has session information exactly while it is in use",
    "A meeting has one dining room on a date",
    "Meetings share a dining room up to its seats, and have lunch information exactly while they "
    "do",
    "A visitor is in one meeting at a time",
    "A meeting may have many visitors",
    "One visitor to a hotel room and one hotel room to a visitor, each night",
    "One visitor to a seat, one seat to a visitor and one trip to a vehicle, at a time",
    "A visitor with a meeting, a hotel room or transport on a date is registered on that date",
    "A meeting that has a visitor, a conference room or a dining room at a time exists at that "
    "time",
};

/// The subject first.
std::pair<std::string, std::string> partiesOf(const Conflict& conflict) {
    if (conflict.kind == Conflict::Kind::UserEngaged || conflict.resource.empty()) {
        return {conflict.user, conflict.resource};
    }
    return {conflict.resource, conflict.user};
}

}  // namespace

std::string_view nameOf(Code code) {
    return rowOf(code).name;
}

int lawOf(Code code) {
    return rowOf(code).law;
}

Outcome refuse(Code code, Objection objection) {
    if (!objection) return {};
    auto [subject, obstacle] = partiesOf(*objection);
    return Refusal{code, std::move(subject), std::move(obstacle), std::move(objection->when),
                   objection->held};
}

void report(int law, const std::vector<Conflict>& conflicts, std::vector<Breach>& breaches) {
    for (const Conflict& conflict : conflicts) {
        auto [subject, other] = partiesOf(conflict);
        breaches.push_back({law, std::move(subject), std::move(other), conflict.when.front()});
    }
}

std::string_view statementOf(int law) {
    return laws.at(static_cast<std::size_t>(law - 1));
}

}  // namespace caviar::core
