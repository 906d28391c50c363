#pragma once

#include "bridge/site/events/booking_store.h"
#include "bridge/site/events/revision.h"

namespace caviar::service {

/// The one way to make, change or end a booking. A call writes the event, its holds, the
/// participants' copies, their mail and the journal; if it is refused or throws, it writes nothing.
/// It applies the laws and the site's rules. Whether the actor may touch the event is for the
/// caller to check: CalendarEditor does that for users.
class BookingService {
public:
    BookingService(Transaction& tx, std::string actor) : tx_(tx), actor_(std::move(actor)) {}

    /// Stores the new version and updates `revision.record`. In a person's calendar, single
    /// participants may be refused while the rest is booked: see `revision.declined`. Throws
    /// ical::Invalid.
    [[nodiscard]] std::optional<Error> save(Revision& revision);

    /// Like `save`, but if one participant is refused, the whole change is refused.
    [[nodiscard]] std::optional<Error> saveAllOrNothing(Revision& revision);

    /// Frees all that the object holds, and cancels it for its participants. The object stays
    /// stored.
    [[nodiscard]] std::optional<Error> release(const store::Record& record);

    /// Like `release`, and then deletes the object.
    [[nodiscard]] std::optional<Error> end(const store::Record& record);

    /// Replaces the stored text (for example to anonymise a visitor). `booking` is the same booking
    /// with the new names. Holds do not change, and no mail is sent.
    void restate(store::Record& record, const ical::Object& object, store::Booking booking);

    /// Ends an expired booking without telling anyone. Events in people's own calendars stay, as
    /// plain events. Returns false if other bookings depend on this one.
    bool scavenge(store::Record record);

    /// Returns the stored event without its marks, for the caller to edit and pass to `save`.
    Revision revise(const store::Record& record, Cause cause) const;

private:
    std::optional<Error> saveOrUndo(Revision& revision, mapping::Judgement judgement);
    std::optional<Error> apply(Revision& revision);
    std::optional<Error> resolveDuplicates(const Revision& revision, const mapping::Roster& roster);
    std::optional<Error> check(Revision& revision, const store::Booking& before,
                               store::Booking& after, std::set<std::string>& asked);
    void publish(Revision& revision, const std::optional<ical::Object>& stored,
                 const store::Booking& before, const store::Booking& after);
    void dropSlips(const store::Record& record);

    Transaction& tx_;
    std::string actor_;
};

}  // namespace caviar::service
