#include "core/site.h"

#include <set>

namespace caviar::core {
namespace {

template <class Key>
std::string textOf(const std::optional<Key>& key) {
    return key ? key->text() : "";
}

}  // namespace

Site::Site(Ledger& ledger, const Premises& premises)
    : clock_(premises.clock()),
      conference_(ledger),
      dining_(ledger, premises),
      attendance_(ledger),
      hotel_(ledger),
      transport_(ledger, premises),
      register_(ledger) {}

void Site::createMeeting(const Sessions& when, const Meeting& meeting) {
    attendance_.create(when, meeting);
    steps_.push_back({Operation::CreateMeeting, "", "", when});
}

Outcome Site::cancelMeeting(const Sessions& when, const Meeting& meeting) {
    if (auto refusal = attendance_.require(when, meeting)) return refusal;
    if (auto refusal = requireNoRooms(when, meeting)) return refusal;  // Law 10.
    attendance_.destroy(when, meeting);
    return done({}, {Operation::CancelMeeting, "", "", when});
}

Outcome Site::addVisitorToMeeting(const Sessions& when, const Meeting& meeting,
                                  const Visitor& visitor) {
    if (auto refusal = attendance_.require(when, meeting)) return refusal;         // Law 10.
    if (auto refusal = requireRegistered(datesOf(when), visitor)) return refusal;  // Law 9.
    return done(attendance_.add(when, meeting, visitor),                           // Law 5.
                {Operation::AddVisitorToMeeting, "", visitor.text(), when});
}

Outcome Site::removeVisitorFromMeeting(const Sessions& when, const Meeting& meeting,
                                       const Visitor& visitor) {
    return done(attendance_.remove(when, meeting, visitor),
                {Operation::RemoveVisitorFromMeeting, "", visitor.text(), when});
}

Outcome Site::bookConfRoom(const Sessions& when, const ConferenceRoom& room, const Meeting& meeting,
                           const SessionInformation& information) {
    if (auto refusal = attendance_.require(when, meeting)) return refusal;  // Law 10.
    return done(conference_.book(when, room, meeting, information),         // Laws 1 and 2.
                {Operation::BookConfRoom, room.text(), "", when});
}

Outcome Site::cancelConfRooms(const Sessions& when, const Meeting& meeting,
                              const std::optional<ConferenceRoom>& room) {
    return done(room ? conference_.cancel(when, *room, meeting) : conference_.cancel(when, meeting),
                {Operation::CancelConfRooms, textOf(room), "", when});
}

Outcome Site::bookDiningRoom(const std::vector<Sitting>& sittings, const DiningRoom& room,
                             const Meeting& meeting, const LunchInformation& information) {
    const Dates when = core::datesOf(sittings);
    const Intervals absent = missing(when, datesOf(meeting, when));  // Law 10.
    if (!absent.empty()) {
        return Refusal{Code::NoSuchMeeting, meeting.text(), "", absent, absent.front()};
    }
    return done(dining_.book(sittings, room, meeting, information),  // Laws 3 and 4.
                {Operation::BookDiningRoom, room.text(), "", when});
}

Outcome Site::cancelDiningRoom(const Dates& when, const Meeting& meeting) {
    return done(dining_.cancel(when, meeting), {Operation::CancelDiningRoom, "", "", when});
}

void Site::cancelMeetingArrangements(const Meeting& meeting) {
    conference_.release(meeting);
    dining_.release(meeting);
    steps_.push_back({Operation::CancelMeetingArrangements, "", "", {}});
}

void Site::createVisitor(const Dates& when, const Visitor& visitor, const Sponsor& sponsor) {
    register_.create(when, visitor, sponsor);
    steps_.push_back({Operation::CreateVisitor, "", visitor.text(), when});
}

Outcome Site::destroyVisitor(const Dates& when, const Visitor& visitor,
                             const std::optional<Sponsor>& sponsor) {
    const Dates booked = datesBookedBy(visitor, when);
    const Intervals needed =
        missing(booked, register_.timesAfterDestroy(when, visitor, sponsor, booked));  // Law 9.
    if (!needed.empty()) {
        return Refusal{Code::VisitorHasBookings, visitor.text(), "", needed, needed.front()};
    }
    register_.destroy(when, visitor, sponsor);
    return done({}, {Operation::DestroyVisitor, "", visitor.text(), when});
}

Outcome Site::bookHotelRoom(const Dates& nights, const HotelRoom& room, const Visitor& visitor) {
    if (auto refusal = requireRegistered(nights, visitor)) return refusal;  // Law 9.
    return done(hotel_.book(nights, room, visitor),                         // Law 7.
                {Operation::BookHotelRoom, room.text(), visitor.text(), nights});
}

Outcome Site::cancelHotelRoom(const Dates& nights, const HotelRoom& room, const Visitor& visitor) {
    return done(hotel_.cancel(nights, room, visitor),
                {Operation::CancelHotelRoom, room.text(), visitor.text(), nights});
}

Outcome Site::bookTransport(const JourneyTimes& when, const Vehicle& vehicle, const Trip& trip,
                            const std::optional<Visitor>& passenger) {
    if (passenger) {
        if (auto refusal = requireRegistered(datesOf(when), *passenger)) return refusal;  // Law 9.
    }
    return done(transport_.book(when, vehicle, trip, passenger),  // Law 8.
                {Operation::BookTransport, vehicle.text(), textOf(passenger), when});
}

Outcome Site::cancelTransport(const JourneyTimes& when, const Vehicle& vehicle, const Trip& trip,
                              const std::optional<Visitor>& passenger) {
    return done(passenger ? transport_.cancel(when, vehicle, *passenger)
                          : transport_.cancel(when, vehicle, trip),
                {Operation::CancelTransport, vehicle.text(), textOf(passenger), when});
}

void Site::deleteVisitor(const Intervals& dates, const Visitor& visitor) {
    const Intervals instants = instantsOn(dates, *clock_);
    hotel_.release(Dates(dates), visitor);
    transport_.release(JourneyTimes(instants), visitor);
    attendance_.release(Sessions(instants), visitor);
    register_.destroy(Dates(dates), visitor);
    steps_.push_back({Operation::DeleteVisitor, "", visitor.text(), Times(dates)});
}

std::vector<Breach> Site::audit() const {
    std::vector<Breach> breaches;
    conference_.audit(breaches);
    dining_.audit(breaches);
    attendance_.audit(breaches);
    hotel_.audit(breaches);
    transport_.audit(breaches);
    std::set<std::pair<std::string, Interval>> reported;
    const auto require = [&](int law, const std::string& subject, const Intervals& gaps) {
        if (!gaps.empty() && reported.emplace(subject, gaps.front()).second) {
            breaches.push_back({law, subject, "", gaps.front()});
        }
    };
    const auto& attending = attendance_.visitors();
    for (const Keys<Visitor>& visitors :
         {attending.users(), hotel_.rooms().users(), transport_.reservations().users()}) {
        for (const Visitor& visitor : visitors) {
            require(9, visitor.text(),
                    missing(datesBookedBy(visitor, {always}), register_.timesOf(visitor)));
        }
    }
    for (const Keys<Meeting>& meetings :
         {attending.resources(), conference_.rooms().users(), dining_.rooms().users()}) {
        for (const Meeting& meeting : meetings) {
            const Sessions exists = attendance_.meetings().timesOf(meeting);
            require(
                10, meeting.text(),
                missing(attending.timesOf(meeting) | conference_.rooms().timesOf(meeting), exists));
            require(10, meeting.text(), missing(dining_.rooms().timesOf(meeting), datesOf(exists)));
        }
    }
    return breaches;
}

Dates Site::datesOf(const Times& instants) const {
    return core::datesOf(instants, clock_);
}

/// The instants in which to look for something that falls on one of the dates.
Times Site::aroundDates(const Dates& dates) const {
    return Times(instantsOn(dates.reach(), *clock_));
}

Dates Site::datesOf(const Meeting& meeting, const Dates& when) const {
    return datesOf(attendance_.meetings().timesOf(meeting, Sessions(aroundDates(when))));
}

Dates Site::datesBookedBy(const Visitor& visitor, const Dates& when) const {
    const Times around = aroundDates(when);
    return Dates(datesOf(attendance_.visitors().timesOf(visitor, Sessions(around))) |
                 datesOf(transport_.reservations().timesOf(visitor, JourneyTimes(around))) |
                 hotel_.rooms().timesOf(visitor, when));
}

Outcome Site::requireRegistered(const Dates& when, const Visitor& visitor) const {
    return refuse(Code::VisitorNotRegistered, register_.require(when, visitor));
}

Outcome Site::requireNoRooms(const Sessions& when, const Meeting& meeting) const {
    if (auto refusal =
            refuse(Code::MeetingHasRooms, conference_.rooms().requireFree(when, meeting))) {
        return refusal;
    }
    return refuse(Code::MeetingHasRooms, dining_.rooms().requireFree(datesOf(when), meeting));
}

Outcome Site::done(Outcome outcome, Step step) {
    if (!outcome) steps_.push_back(std::move(step));
    return outcome;
}

}  // namespace caviar::core
