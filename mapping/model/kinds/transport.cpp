#include "mapping/model/claim_collector.h"
#include "mapping/model/demand.h"
#include "mapping/model/resource_kind.h"

namespace caviar::mapping {
namespace {

Denial noSeatLeft(const Claim& seat, const core::Times& times) {
    const core::Intervals when = times.sample();
    const core::Interval first = when.empty() ? core::Interval{} : when.front();
    return {{core::Code::TransportFull, seat.resource, "", when, first}, seat, times};
}

/// Vehicles fill in the order listed. Whoever is left over is refused.
void claimTrip(ClaimCollector& claims, const Occasion& /*occasion*/, const Company& company) {
    const Parties vehicles = unrefused(company.withRole(Role::Transport));
    if (vehicles.empty()) return;
    for (const Party* vehicle : vehicles) {
        claims.want({Claim::Kind::Vehicle, vehicle->id}, claims.times());
    }
    auto vehicle = vehicles.begin();
    int seated = 0;
    for (const Party* visitor : unrefused(company.visitors)) {
        if (seated == (*vehicle)->seats && vehicle + 1 != vehicles.end()) {
            ++vehicle;
            seated = 0;
        }
        const Claim seat{Claim::Kind::Seat, (*vehicle)->id, visitor->address};
        if (seated == (*vehicle)->seats) {
            claims.deny(noSeatLeft(seat, claims.times()));
            continue;
        }
        ++seated;
        claims.registerFor(*visitor, claims.dates());
        claims.want(seat, claims.times());
    }
}

core::Outcome bookVehicle(core::Site& site, const core::Meeting& booking, const Claim& claim,
                          const core::Times& when) {
    return site.bookTransport(core::JourneyTimes(when), core::Vehicle(claim.resource),
                              core::Trip(booking.text()));
}

core::Outcome cancelVehicle(core::Site& site, const core::Meeting& booking, const Claim& claim,
                            const core::Times& when) {
    return site.cancelTransport(core::JourneyTimes(when), core::Vehicle(claim.resource),
                                core::Trip(booking.text()));
}

core::Outcome bookSeat(core::Site& site, const core::Meeting& booking, const Claim& claim,
                       const core::Times& when) {
    return site.bookTransport(core::JourneyTimes(when), core::Vehicle(claim.resource),
                              core::Trip(booking.text()), core::Visitor(claim.visitor));
}

core::Outcome cancelSeat(core::Site& site, const core::Meeting& booking, const Claim& claim,
                         const core::Times& when) {
    return site.cancelTransport(core::JourneyTimes(when), core::Vehicle(claim.resource),
                                core::Trip(booking.text()), core::Visitor(claim.visitor));
}

bool isVehicleFree(const Enquiry& enquiry) {
    const core::Vehicle vehicle(enquiry.resource.id);
    const core::JourneyTimes when(enquiry.when);
    return isClearOfOthers(enquiry.site.transport().vehicles().usesOf(vehicle, when), enquiry);
}

}  // namespace

ResourceKind transportKind() {
    return {.role = Role::Transport,
            .name = "transport",
            .label = "Transport",
            .isRoom = false,
            .purpose = ResourceKind::Purpose::Trip,
            .limitsSeats = true,
            .takenCode = core::Code::TransportTaken,
            .addClaims = claimTrip,
            .operations = {{Claim::Kind::Vehicle, bookVehicle, cancelVehicle},
                           {Claim::Kind::Seat, bookSeat, cancelSeat}},
            .isFree = isVehicleFree,
            .seatsNeeded = [](const Demand& demand) { return demand.passengers; }};
}

}  // namespace caviar::mapping
