#pragma once

#include "core/names.h"
#include "core/parts/diary.h"
#include "core/parts/resource_user.h"
#include "core/refusal.h"

namespace caviar::core {

/// Law 1: a room has one meeting at a time.
/// Law 2: a meeting may have several rooms. A room has session information exactly while it is in
/// use; it is kept by room because the equipment staff work by venue.
class Conference {
public:
    using Rooms = Exclusive<Session, ConferenceRoom, Meeting>;
    using Information = Diary<Session, ConferenceRoom, SessionInformation>;

    explicit Conference(Ledger& ledger)
        : rooms_(ledger, Part::ConferenceRooms), information_(ledger, Part::SessionNotes) {}

    [[nodiscard]] Outcome book(const Sessions& when, const ConferenceRoom& room,
                               const Meeting& meeting, const SessionInformation& information);
    [[nodiscard]] Outcome cancel(const Sessions& when, const ConferenceRoom& room,
                                 const Meeting& meeting);
    /// All the meeting's rooms. It must have one in every session.
    [[nodiscard]] Outcome cancel(const Sessions& when, const Meeting& meeting);
    /// All the meeting's rooms at all times.
    void release(const Meeting& meeting);

    const Rooms& rooms() const { return rooms_; }
    const Information& information() const { return information_; }
    void audit(std::vector<Breach>& breaches) const;

private:
    Rooms rooms_;
    Information information_;
};

}  // namespace caviar::core
