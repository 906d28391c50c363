#pragma once

#include "core/operation.h"
#include "core/subsystems/attendance.h"
#include "core/subsystems/conference.h"
#include "core/subsystems/dining.h"
#include "core/subsystems/hotel.h"
#include "core/subsystems/register.h"
#include "core/subsystems/transport.h"

namespace caviar::core {

/// CAVIAR: the six subsystems, the two laws across them, and the sixteen operations.
///
/// Law 9: a visitor with a meeting, a hotel room or transport on a date is registered on that date.
/// Law 10: a meeting that has a visitor, a conference room or a dining room at a time exists then.
///
/// Each operation is total: it is done, or it returns a refusal and leaves the state as it was.
/// Those that return nothing are never refused. A Site is a light view of a ledger, which must
/// outlive it, as must the premises. It is not thread-safe.
class Site {
public:
    Site(Ledger& ledger, const Premises& premises);

    void createMeeting(const Sessions& when, const Meeting& meeting);
    [[nodiscard]] Outcome cancelMeeting(const Sessions& when, const Meeting& meeting);
    [[nodiscard]] Outcome addVisitorToMeeting(const Sessions& when, const Meeting& meeting,
                                              const Visitor& visitor);
    [[nodiscard]] Outcome removeVisitorFromMeeting(const Sessions& when, const Meeting& meeting,
                                                   const Visitor& visitor);

    [[nodiscard]] Outcome bookConfRoom(const Sessions& when, const ConferenceRoom& room,
                                       const Meeting& meeting,
                                       const SessionInformation& information = {});
    /// One named room, or all that the meeting has.
    [[nodiscard]] Outcome cancelConfRooms(const Sessions& when, const Meeting& meeting,
                                          const std::optional<ConferenceRoom>& room = {});
    [[nodiscard]] Outcome bookDiningRoom(const std::vector<Sitting>& sittings,
                                         const DiningRoom& room, const Meeting& meeting,
                                         const LunchInformation& information = {});
    [[nodiscard]] Outcome cancelDiningRoom(const Dates& when, const Meeting& meeting);
    void cancelMeetingArrangements(const Meeting& meeting);

    void createVisitor(const Dates& when, const Visitor& visitor, const Sponsor& sponsor = {});
    /// With a sponsor, only that one's registration goes, and those of others stay.
    [[nodiscard]] Outcome destroyVisitor(const Dates& when, const Visitor& visitor,
                                         const std::optional<Sponsor>& sponsor = {});
    [[nodiscard]] Outcome bookHotelRoom(const Dates& nights, const HotelRoom& room,
                                        const Visitor& visitor);
    [[nodiscard]] Outcome cancelHotelRoom(const Dates& nights, const HotelRoom& room,
                                          const Visitor& visitor);
    /// Without a passenger it just holds the vehicle.
    [[nodiscard]] Outcome bookTransport(const JourneyTimes& when, const Vehicle& vehicle,
                                        const Trip& trip,
                                        const std::optional<Visitor>& passenger = {});
    /// One passenger's seat, or the vehicle with all its seats.
    [[nodiscard]] Outcome cancelTransport(const JourneyTimes& when, const Vehicle& vehicle,
                                          const Trip& trip,
                                          const std::optional<Visitor>& passenger = {});
    /// All that the visitor has on these dates, which are finitely many.
    void deleteVisitor(const Intervals& dates, const Visitor& visitor);

    const Conference& conference() const { return conference_; }
    const Dining& dining() const { return dining_; }
    const Attendance& attendance() const { return attendance_; }
    const Hotel& hotel() const { return hotel_; }
    const Transport& transport() const { return transport_; }
    const Register& visitors() const { return register_; }

    /// The operations done through this object, in order.
    const std::vector<Step>& steps() const { return steps_; }

    /// Checks laws 1 to 10 on the whole state. Empty unless the ledger was changed from outside.
    std::vector<Breach> audit() const;

private:
    Dates datesOf(const Times& instants) const;
    Times aroundDates(const Dates& dates) const;
    Dates datesOf(const Meeting& meeting, const Dates& when) const;
    Dates datesBookedBy(const Visitor& visitor, const Dates& when) const;
    Outcome requireRegistered(const Dates& when, const Visitor& visitor) const;
    Outcome requireNoRooms(const Sessions& when, const Meeting& meeting) const;
    Outcome done(Outcome outcome, Step step);

    std::shared_ptr<const SiteClock> clock_;
    Conference conference_;
    Dining dining_;
    Attendance attendance_;
    Hotel hotel_;
    Transport transport_;
    Register register_;
    std::vector<Step> steps_;
};

}  // namespace caviar::core
