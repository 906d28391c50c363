#pragma once

// What someone does to their bookings from the pages. Each call is all or nothing.

#include "bridge/booking/calendar_editor.h"
#include "bridge/site/agenda.h"
#include "mapping/editing/edits.h"

namespace caviar::service {

/// As an invitation in the user's own calendar, where their clients find it. The same UID twice,
/// as from a form that is sent again, makes one booking.
[[nodiscard]] std::optional<Error> book(Transaction& tx, const store::User& user,
                                        mapping::Draft draft, bool mayWait = false);

/// One occurrence of a booking, as a user may see it. `record` is the object that they came by.
class OpenBooking {
public:
    /// Empty if there is no such occurrence, or the user may not see the object.
    static std::optional<OpenBooking> find(Transaction& tx, const store::User& user,
                                           store::ObjectId id, ical::Instant occurrence);

    const store::Record& event() const { return event_; }
    const ical::Object& text() const { return text_; }
    const ical::Occurrence& occurrence() const { return occurrence_; }
    /// The resources that this occurrence invites, refused ones included.
    std::vector<mapping::Party> resources() const;
    /// Whether they may see more than that it is there.
    bool isLegible() const { return legible_; }
    bool mayEdit() const { return edits_; }
    /// A manager, or the owner of an event that is kept elsewhere, can take the resource off it.
    bool mayWithdraw() const { return withdraws_; }

    /// `room` replaces the first resource of its kind, unless it is null.
    [[nodiscard]] std::optional<Error> move(core::Interval time, const config::Resource* room);
    [[nodiscard]] std::optional<Error> cancel(bool wholeSeries);

private:
    OpenBooking(Transaction& tx, const store::User& user, store::Record record, ical::Object text,
                ical::Occurrence occurrence);

    Transaction& tx_;
    const store::User& user_;
    store::Record record_;
    store::Record event_;
    ical::Object text_;
    ical::Occurrence occurrence_;
    bool legible_ = false;
    bool edits_ = false;
    bool withdraws_ = false;
};

}  // namespace caviar::service
