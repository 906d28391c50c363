#pragma once

#include "core/names.h"
#include "core/parts/resource_user.h"
#include "core/premises.h"
#include "core/refusal.h"

namespace caviar::core {

/// The reservation that a vehicle issues for a seat, counted from 1.
Reservation reservationOf(const Vehicle& vehicle, int seat);
Vehicle vehicleOf(const Reservation& reservation);

/// Law 8: one visitor to a reservation and one reservation to a visitor, at a time. A vehicle
/// makes one journey at a time: its seats are shared within one trip, never between two.
class Transport {
public:
    using Reservations = SoleExclusive<Time, Reservation, Visitor>;
    using Vehicles = Exclusive<Time, Vehicle, Trip>;

    Transport(Ledger& ledger, const Premises& premises)
        : premises_(&premises),
          reservations_(ledger, Part::Reservations),
          vehicles_(ledger, Part::Vehicles) {}

    /// Holds the vehicle for the trip, unless the trip has it already, and seats the passenger.
    [[nodiscard]] Outcome book(const JourneyTimes& when, const Vehicle& vehicle, const Trip& trip,
                               const std::optional<Visitor>& passenger);
    /// Frees the passenger's seat. The trip keeps the vehicle.
    [[nodiscard]] Outcome cancel(const JourneyTimes& when, const Vehicle& vehicle,
                                 const Visitor& passenger);
    /// Frees the vehicle and all its seats.
    [[nodiscard]] Outcome cancel(const JourneyTimes& when, const Vehicle& vehicle,
                                 const Trip& trip);
    void release(const JourneyTimes& when, const Visitor& visitor) {
        reservations_.release(when, visitor);
    }

    const Reservations& reservations() const { return reservations_; }
    const Vehicles& vehicles() const { return vehicles_; }
    void audit(std::vector<Breach>& breaches) const;
    /// Just that it has the seats.
    void audit(const Vehicle& vehicle, std::vector<Breach>& breaches) const;

private:
    void audit(const Reservation& reservation, std::vector<Breach>& breaches) const;

    struct Seating {
        std::vector<std::pair<Reservation, JourneyTimes>> seats;
        Intervals unseated;
    };

    Outcome requireNoOtherTrip(const JourneyTimes& when, const Vehicle& vehicle,
                               const Trip& trip) const;
    Seating findSeats(const JourneyTimes& when, const Vehicle& vehicle) const;
    Outcome seat(const JourneyTimes& when, const Vehicle& vehicle, const Visitor& passenger);

    const Premises* premises_;
    Reservations reservations_;
    Vehicles vehicles_;
};

}  // namespace caviar::core
