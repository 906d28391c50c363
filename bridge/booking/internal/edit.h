#pragma once

#include "bridge/booking/booking_service.h"
#include "bridge/site/write_target.h"
#include "caldav/conditions.h"

namespace caviar::service {

/// Works out what a user means by saving an object at a spot: their own alarms, an answer to an
/// invitation, another try from a slip, or a new version of a booking.
class Edit {
public:
    Edit(Work& work, const store::User& user, Cause cause)
        : work_(work), user_(user), cause_(cause), bookings_(work, user.name) {}

    /// Without this, the user is taken not to have seen the answers that are stored.
    void setBasis(caldav::Conditions::Basis basis) { basis_ = basis; }

    /// If all that the user has changed is their alarms, on an object that is not theirs to edit,
    /// or to dismiss one, keeps those and returns true. That is never refused.
    bool keepOwnAlarms(Spot& spot, const ical::Object& object);

    /// With `slips`, a refusal of the user's own booking leaves a slip and counts as success.
    [[nodiscard]] std::optional<Error> apply(Spot& spot, const ical::Object& object, bool slips);

    const std::map<std::string, Error>& declined() const { return declined_; }

private:
    std::optional<Error> attempt(Spot& spot, const ical::Object& object);
    std::optional<Error> writeEither(Spot& spot, const ical::Object& object);
    std::optional<Error> writeThrough(const Spot& spot, const ical::Object& object);
    std::optional<Error> write(Spot& spot, const ical::Object& object);
    std::optional<Error> writeAsOwner(Spot& spot, const ical::Object& object);
    bool isDismissal(const Spot& spot, const ical::Object& object) const;
    bool hasSeenAnswers(const store::Record& record, const ical::Object& object) const;

    Work& work_;
    const store::User& user_;
    Cause cause_;
    caldav::Conditions::Basis basis_ = caldav::Conditions::Basis::ScheduleTag;
    Bookings bookings_;
    std::map<std::string, Error> declined_;
};

}  // namespace caviar::service
