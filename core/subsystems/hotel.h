#pragma once

#include "core/names.h"
#include "core/parts/resource_user.h"
#include "core/refusal.h"

namespace caviar::core {

/// Law 7: one visitor to a hotel room and one hotel room to a visitor, each night.
class Hotel {
public:
    using Rooms = SoleExclusive<Date, HotelRoom, Visitor>;

    explicit Hotel(Ledger& ledger) : rooms_(ledger, Part::HotelRooms) {}

    [[nodiscard]] Outcome book(const Dates& nights, const HotelRoom& room, const Visitor& visitor) {
        Objection conflict = rooms_.book(nights, room, visitor);
        const bool engaged = conflict && conflict->kind == Conflict::Kind::UserEngaged;
        return refuse(engaged ? Code::VisitorHasHotel : Code::HotelTaken, std::move(conflict));
    }
    [[nodiscard]] Outcome cancel(const Dates& nights, const HotelRoom& room,
                                 const Visitor& visitor) {
        return refuse(Code::NotBooked, rooms_.cancel(nights, room, visitor));
    }
    void release(const Dates& nights, const Visitor& visitor) { rooms_.release(nights, visitor); }

    const Rooms& rooms() const { return rooms_; }
    void audit(std::vector<Breach>& breaches) const { report(7, rooms_.breaches(), breaches); }

private:
    Rooms rooms_;
};

}  // namespace caviar::core
