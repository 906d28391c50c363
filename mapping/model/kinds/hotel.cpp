#include "mapping/model/beds.h"
#include "mapping/model/claim_collector.h"
#include "mapping/model/demand.h"
#include "mapping/model/resource_kind.h"

namespace caviar::mapping {
namespace {

void claimBeds(ClaimCollector& claims, const Occasion& occasion, const Company& company) {
    const Lodging lodging = lodgingOf(*occasion.entry, company);
    const core::Times nights = occasion.times(claims.zone(), Measure::Nights);
    // If a spare room is listed, the room declines, because nobody else would send a reply.
    const bool noRoomLeft = lodging.spareRooms.empty();
    claims.deny(core::Code::NeedsVisitor,
                noRoomLeft ? lodging.guestsWithoutRoom : lodging.spareRooms, nights);
    for (const auto& [room, guest] : lodging.beds) {
        if (!guest->refused.empty()) claims.deny(core::Code::NeedsVisitor, {room}, nights);
        if (!room->refused.empty() || !guest->refused.empty()) continue;
        claims.registerFor(*guest, nights);
        claims.want({Claim::Kind::Bed, room->id, guest->address}, nights);
    }
}

core::Outcome bookBed(core::Site& site, const core::Meeting& /*booking*/, const Claim& claim,
                      const core::Times& when) {
    return site.bookHotelRoom(core::Dates(when), core::HotelRoom(claim.resource),
                              core::Visitor(claim.visitor));
}

core::Outcome cancelBed(core::Site& site, const core::Meeting& /*booking*/, const Claim& claim,
                        const core::Times& when) {
    return site.cancelHotelRoom(core::Dates(when), core::HotelRoom(claim.resource),
                                core::Visitor(claim.visitor));
}

bool isBedFree(const Enquiry& enquiry) {
    const core::HotelRoom room(enquiry.resource.id);
    return isClearOfOthers(enquiry.site.hotel().rooms().usesOf(room, core::Dates(enquiry.when)),
                           enquiry);
}

}  // namespace

ResourceKind hotelKind() {
    return {.role = Role::Hotel,
            .name = "hotel",
            .label = "Hotel",
            .purpose = ResourceKind::Purpose::Stay,
            .unit = ResourceKind::Unit::Nights,
            // Opening hours would refuse every night.
            .defaults = ResourceKind::Defaults::AllButHours,
            .takenCode = core::Code::HotelTaken,
            .addClaims = claimBeds,
            .operations = {{Claim::Kind::Bed, bookBed, cancelBed}},
            .isFree = isBedFree,
            .seatsNeeded = [](const Demand& /*demand*/) { return 0; }};
}

}  // namespace caviar::mapping
