#pragma once

#include "bridge/site/booking_store.h"
#include "bridge/site/revision.h"

namespace caviar::service {

/// The one way to make, change or end a booking. A call writes the event, its holds, the
/// participants' copies, their mail and the journal; if it is refused or throws, it writes nothing.
/// It applies the laws and the site's rules. Whether the actor may touch the event is for the
/// caller to check: CalendarEditor does that for users.
class BookingService {
public:
    BookingService(Transaction& tx, std::string actor) : tx_(tx), actor_(std::move(actor)) {}

    /// Stores the new version, and brings `revision.record` up to date. In a person's calendar,
    /// participants may be refused on their own: see `revision.declined`. Throws ical::Invalid.
    [[nodiscard]] std::optional<Error> save(Revision& revision);

    /// The same, but the refusal of one participant is the refusal of the whole change.
    [[nodiscard]] std::optional<Error> saveAllOrNothing(Revision& revision);

    /// Frees all that the object holds and takes it back from its participants. It stays stored.
    [[nodiscard]] std::optional<Error> release(const store::Record& record);

    /// The same, and removes it.
    [[nodiscard]] std::optional<Error> end(const store::Record& record);

    /// Rewords a stored object, and tells nobody. `booking` is what it has, under its new names.
    void restate(store::Record& record, const ical::Object& object, store::Booking booking);

    /// Ends a booking that has expired, and tells nobody. What is in people's own calendars stays,
    /// as plain events. Returns false if other bookings rest on it.
    bool scavenge(store::Record record);

    /// The stored event without its marks, to be edited and kept.
    Revision revise(const store::Record& record, Cause cause) const;

private:
    std::optional<Error> saveOrUndo(Revision& revision, mapping::Judgement judgement);
    std::optional<Error> apply(Revision& revision);
    std::optional<Error> clearWay(const Revision& revision, const mapping::Roster& roster);
    std::optional<Error> check(Revision& revision, const store::Booking& before,
                               store::Booking& after, std::set<std::string>& asked);
    void noteFreed(const mapping::Claims& claims);
    void publish(Revision& revision, const std::optional<ical::Object>& stored,
                 const store::Booking& before, const store::Booking& after);
    void dropSlips(const store::Record& record);

    Transaction& tx_;
    std::string actor_;
};

}  // namespace caviar::service
