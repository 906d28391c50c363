#pragma once

#include "core/names.h"
#include "core/parts/diary.h"
#include "core/parts/resource_user.h"
#include "core/premises.h"
#include "core/refusal.h"

namespace caviar::core {

/// A number of seats, as the note of a diary.
class Seats {
public:
    explicit Seats(int count) : count_(count) {}
    explicit Seats(const std::string& text);

    int count() const { return count_; }
    std::string text() const { return std::to_string(count_); }

private:
    int count_ = 0;
};

/// Dates on which a meeting takes the same number of seats.
struct Sitting {
    Dates dates;
    int seats = 1;
};

/// Law 3: a meeting has one dining room on a date.
/// Law 4: meetings share a dining room up to its seats; a booking takes at least one seat, and may
/// take another number on each date. A meeting has lunch information exactly while it has a room.
class Dining {
public:
    using Rooms = Sole<Date, DiningRoom, Meeting>;
    using Information = Diary<Date, Meeting, LunchInformation>;
    using SeatsReserved = Diary<Date, Meeting, Seats>;

    Dining(Ledger& ledger, const Premises& premises)
        : premises_(&premises),
          rooms_(ledger, Part::DiningRooms),
          information_(ledger, Part::LunchNotes),
          seats_(ledger, Part::SeatsReserved) {}

    [[nodiscard]] Outcome book(const std::vector<Sitting>& sittings, const DiningRoom& room,
                               const Meeting& meeting, const LunchInformation& information);
    /// Frees the seats that were booked, so that none can leak.
    [[nodiscard]] Outcome cancel(const Dates& when, const Meeting& meeting);
    /// The meeting's dining rooms on all dates.
    void release(const Meeting& meeting);

    /// The dates of `when` on which the room has no room for `seats` more.
    Intervals datesTooFull(const Dates& when, const DiningRoom& room, int seats) const;

    const Rooms& rooms() const { return rooms_; }
    const Information& information() const { return information_; }
    const SeatsReserved& seats() const { return seats_; }
    void audit(std::vector<Breach>& breaches) const;
    /// Just that it has the seats.
    void audit(const DiningRoom& room, std::vector<Breach>& breaches) const;

private:
    std::vector<Sitting> sittingsOf(const std::vector<Rooms::Use>& uses) const;
    void forget(const Dates& when, const Meeting& meeting);

    const Premises* premises_;
    Rooms rooms_;
    Information information_;
    SeatsReserved seats_;
};

/// All the dates of the sittings.
Dates datesOf(const std::vector<Sitting>& sittings);

}  // namespace caviar::core
