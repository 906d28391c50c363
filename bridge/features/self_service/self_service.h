#pragma once

// Lets users make and change bookings from the web pages. Each call is all or nothing.

#include "bridge/booking/calendar_editor.h"
#include "bridge/site/agenda/agenda.h"
#include "mapping/editing/edits.h"

namespace caviar::service {

/// Books by saving an invitation in the user's own calendar, where their clients find it. Sending
/// the same UID twice, as a resubmitted form does, makes only one booking.
[[nodiscard]] std::optional<Error> book(Transaction& tx, const store::User& user,
                                        mapping::Draft draft, bool mayWait = false);

/// One occurrence of a booking, as a user may see it. `record` is the object that they opened.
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
    /// Whether the user may see its details, and not only that it exists.
    bool isLegible() const { return legible_; }
    bool mayEdit() const { return edits_; }
    /// A manager, or the owner of an external event, can take the resource off it.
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
