#pragma once

// What sets one kind of resource apart from the others. Each kind is a file in kinds/ and a row in
// resource_kind.cpp.

#include "core/site.h"
#include "mapping/model/claims.h"

namespace caviar::mapping {

class ClaimCollector;
struct Demand;
struct Occasion;

/// Asks whether a booking could have a resource.
struct Enquiry {
    const core::Site& site;
    const core::Meeting& booking;
    const Resource& resource;
    const core::Times& when;  ///< In the kind's unit.
    int seats = 0;
};

/// The operations of the model that take and give up one kind of claim.
struct ClaimOperations {
    using Operation = core::Outcome (*)(core::Site& site, const core::Meeting& booking,
                                        const Claim& claim, const core::Times& when);

    Claim::Kind kind;
    Operation book;
    Operation cancel;
};

struct ResourceKind {
    /// One event cannot be for two purposes. `Any` goes with each of the others.
    enum class Purpose : std::uint8_t { Any, Meeting, Stay, Trip };
    enum class Unit : std::uint8_t { Instants, Dates, Nights };
    /// Which of the site's default rules apply. The resource's own always do.
    enum class Defaults : std::uint8_t { None, AllButHours, All };

    Role role;
    std::string_view name;   ///< In the configuration and the database.
    std::string_view label;  ///< In front of the resource's name in a visitor's itinerary.
    bool isRoom = true;      ///< Its CUTYPE is ROOM, and otherwise RESOURCE (RFC 5545, 3.2.3).
    Purpose purpose = Purpose::Meeting;
    Unit unit = Unit::Instants;  ///< In which it is held.
    Defaults defaults = Defaults::All;
    bool limitsSeats = false;  ///< A law counts its seats, so the configuration must give them.
    /// The refusal when none of a pool is free. A kind that is never held has none.
    std::optional<core::Code> takenCode{};

    /// Adds what one entry of an event, which invites a resource of this kind, claims of them.
    void (*addClaims)(ClaimCollector& claims, const Occasion& occasion, const Company& company);
    std::vector<ClaimOperations> operations{};
    bool (*isFree)(const Enquiry& enquiry);
    /// How many seats a resource needs, to suit the event.
    int (*seatsNeeded)(const Demand& demand);

    /// False for a kind that any number of events may invite at once.
    bool isHeld() const { return takenCode.has_value(); }
};

const std::vector<ResourceKind>& resourceKinds();

/// Throws std::out_of_range for a person's role.
const ResourceKind& kindOf(Role role);

/// Whether only the enquiring booking, if any, has the times in those uses of a resource.
template <class Uses>
bool isClearOfOthers(const Uses& uses, const Enquiry& enquiry) {
    return std::all_of(uses.begin(), uses.end(), [&](const auto& use) {
        return use.user.text() == enquiry.booking.text() || !meet(use.times, enquiry.when);
    });
}

}  // namespace caviar::mapping
