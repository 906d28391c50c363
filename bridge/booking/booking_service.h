#pragma once

#include "bridge/site/booking_store.h"
#include "bridge/site/revision.h"

namespace caviar::service {

/// Where every booking is made, changed and ended: claims, operations, copies and journal.
/// It does not ask whether the actor may; after a refusal the caller must undo what it wrote.
class Bookings {
public:
    Bookings(Work& work, std::string actor) : work_(work), actor_(std::move(actor)) {}

    /// Brings `revision.record` up to date. Throws ical::Invalid.
    [[nodiscard]] std::optional<Error> keep(Revision& revision);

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
    std::optional<Error> clearWay(const Revision& revision, const mapping::Roster& roster);
    std::optional<Error> hear(Revision& revision, const store::Booking& before,
                              store::Booking& after, std::set<std::string>& asked);
    void noteFreed(const mapping::Claims& claims);
    void publish(Revision& revision, const std::optional<ical::Object>& stored,
                 const store::Booking& before, const store::Booking& after);
    void dropSlips(const store::Record& record);

    Work& work_;
    std::string actor_;
};

}  // namespace caviar::service
