#include "core/subsystems/transport.h"

#include <charconv>

namespace caviar::core {
namespace {

int seatOf(const Reservation& reservation) {
    const std::string& text = reservation.text();
    int seat = 0;
    std::from_chars(text.data() + (text.rfind('#') + 1), text.data() + text.size(), seat);
    return seat;
}

}  // namespace

Reservation reservationOf(const Vehicle& vehicle, int seat) {
    return Reservation(vehicle.text() + '#' + std::to_string(seat));
}

Vehicle vehicleOf(const Reservation& reservation) {
    return Vehicle(reservation.text().substr(0, reservation.text().rfind('#')));
}

Outcome Transport::book(const JourneyTimes& when, const Vehicle& vehicle, const Trip& trip,
                        const std::optional<Visitor>& passenger) {
    if (auto refusal = requireNoOtherTrip(when, vehicle, trip)) return refusal;
    if (passenger) {
        if (auto refusal = seat(when, vehicle, *passenger)) return refusal;
    }
    vehicles_.extend(when, vehicle, trip);
    return {};
}

Outcome Transport::requireNoOtherTrip(const JourneyTimes& when, const Vehicle& vehicle,
                                      const Trip& trip) const {
    for (const Vehicles::Use& use : vehicles_.usesOf(vehicle, when)) {
        if (use.user == trip) continue;
        const Intervals both = overlap(use.times, when);
        if (both.empty()) continue;
        const Interval held = use.times.meeting(both.front()).front();
        return Refusal{Code::TransportTaken, vehicle.text(), use.user.text(), both, held};
    }
    return {};
}

/// One seat for the whole time if there is one; otherwise another seat on another day will do.
Transport::Seating Transport::findSeats(const JourneyTimes& when, const Vehicle& vehicle) const {
    Seating shared{{}, when.listed()};
    for (int number = 1; number <= premises_->seatsOf(vehicle.text()); ++number) {
        const Reservation reservation = reservationOf(vehicle, number);
        const Times reserved = reservations_.timesOf(reservation, when);
        if (!meet(reserved, when)) return {{{reservation, when}}, {}};
        if (!when.endless().empty()) continue;
        const Intervals taken = overlap(reserved, when);
        shared.seats.emplace_back(reservation, JourneyTimes(shared.unseated - taken));
        shared.unseated = shared.unseated & taken;
    }
    if (!when.endless().empty()) shared.unseated = when.sample();
    return shared;
}

Outcome Transport::seat(const JourneyTimes& when, const Vehicle& vehicle,
                        const Visitor& passenger) {
    if (auto refusal = refuse(Code::VisitorInTransit, reservations_.requireFree(when, passenger))) {
        return refusal;
    }
    const Seating seating = findSeats(when, vehicle);
    if (!seating.unseated.empty()) {
        return Refusal{Code::TransportFull, vehicle.text(), "", seating.unseated,
                       seating.unseated.front()};
    }
    for (const auto& [reservation, times] : seating.seats) {
        reservations_.extend(times, reservation, passenger);
    }
    return {};
}

Outcome Transport::cancel(const JourneyTimes& when, const Vehicle& vehicle,
                          const Visitor& passenger) {
    Times aboard;
    for (const Reservations::Use& use : reservations_.usesOf(passenger, when)) {
        if (vehicleOf(use.resource) == vehicle) aboard = aboard | use.times;
    }
    const Intervals gaps = missing(when, aboard);
    if (!gaps.empty()) {
        return Refusal{Code::NotBooked, vehicle.text(), passenger.text(), gaps, gaps.front()};
    }
    reservations_.release(when, passenger);
    return {};
}

Outcome Transport::cancel(const JourneyTimes& when, const Vehicle& vehicle, const Trip& trip) {
    if (auto refusal = refuse(Code::NotBooked, vehicles_.cancel(when, vehicle, trip))) {
        return refusal;
    }
    for (int number = 1; number <= premises_->seatsOf(vehicle.text()); ++number) {
        reservations_.release(when, reservationOf(vehicle, number));
    }
    return {};
}

void Transport::audit(std::vector<Breach>& breaches) const {
    report(8, reservations_.breaches(), breaches);
    report(8, vehicles_.breaches(), breaches);
    for (const Reservation& each : reservations_.resources()) audit(each, breaches);
}

void Transport::audit(const Vehicle& vehicle, std::vector<Breach>& breaches) const {
    for (const Reservation& each : reservations_.resources()) {
        if (vehicleOf(each) == vehicle) audit(each, breaches);
    }
}

void Transport::audit(const Reservation& reservation, std::vector<Breach>& breaches) const {
    const Vehicle vehicle = vehicleOf(reservation);
    const JourneyTimes taken = reservations_.timesOf(reservation);
    const bool issued =
        seatOf(reservation) >= 1 && seatOf(reservation) <= premises_->seatsOf(vehicle.text());
    const Intervals wrong = issued ? missing(taken, vehicles_.timesOf(vehicle)) : taken.sample();
    if (!wrong.empty()) {
        breaches.push_back({8, vehicle.text(), reservation.text(), wrong.front()});
    }
}

}  // namespace caviar::core
