#pragma once

#include <compare>
#include <string>

namespace caviar::core {

/// Text with a type of its own, so that a room cannot be passed for a meeting.
template <class Tag>
class Name {
public:
    Name() = default;
    explicit Name(std::string text) : text_(std::move(text)) {}

    const std::string& text() const { return text_; }
    auto operator<=>(const Name&) const = default;

private:
    std::string text_;
};

// The specification's given sets.
using Meeting = Name<struct MeetingTag>;
using Visitor = Name<struct VisitorTag>;
using ConferenceRoom = Name<struct ConferenceRoomTag>;
using DiningRoom = Name<struct DiningRoomTag>;
using HotelRoom = Name<struct HotelRoomTag>;
using Vehicle = Name<struct VehicleTag>;
using Trip = Name<struct TripTag>;
using Reservation = Name<struct ReservationTag>;  ///< One seat of one vehicle.
using Sponsor = Name<struct SponsorTag>;          ///< On whose account something exists; see Pool.
using SessionInformation = Name<struct SessionInformationTag>;
using LunchInformation = Name<struct LunchInformationTag>;

}  // namespace caviar::core
