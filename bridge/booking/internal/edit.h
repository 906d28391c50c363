#pragma once

#include "bridge/booking/booking_service.h"
#include "bridge/site/events/write_target.h"
#include "caldav/conditions.h"

namespace caviar::service {

/// Works out what a user means by saving an object: a change to their own alarms, an answer to an
/// invitation, another try from a slip, or a new version of a booking.
class Edit {
public:
    Edit(Transaction& tx, const store::User& user, Cause cause)
        : tx_(tx), user_(user), cause_(cause), bookings_(tx, user.name) {}

    /// Sets the kind of precondition that the client sent. By default, the user is assumed not to
    /// have seen the stored answers.
    void setBasis(caldav::Conditions::Basis basis) { basis_ = basis; }

    /// Stores only the user's alarms and returns true, if nothing else has changed and the user
    /// either may not edit the object or is dismissing an alarm. Such a save is never refused.
    /// Returns false for the user's own event, whose alarms are part of its text.
    bool keepOwnAlarms(WriteTarget& target, const ical::Object& object);

    /// With `slips`, a refusal of the user's own booking leaves a slip and counts as success.
    [[nodiscard]] std::optional<Error> apply(WriteTarget& target, const ical::Object& object,
                                             bool slips);

    const std::map<std::string, Error>& declined() const { return declined_; }

private:
    std::optional<Error> attempt(WriteTarget& target, const ical::Object& object);
    std::optional<Error> writeEither(WriteTarget& target, const ical::Object& object);
    std::optional<Error> writeThrough(const WriteTarget& target, const ical::Object& object);
    std::optional<Error> write(WriteTarget& target, const ical::Object& object);
    std::optional<Error> writeAsOwner(WriteTarget& target, const ical::Object& object);
    bool isDismissal(const WriteTarget& target, const ical::Object& object) const;
    bool hasSeenAnswers(const store::Record& record, const ical::Object& object) const;

    Transaction& tx_;
    const store::User& user_;
    Cause cause_;
    caldav::Conditions::Basis basis_ = caldav::Conditions::Basis::ScheduleTag;
    BookingService bookings_;
    std::map<std::string, Error> declined_;
};

}  // namespace caviar::service
