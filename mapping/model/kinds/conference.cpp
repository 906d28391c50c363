#include "mapping/ical/text.h"
#include "mapping/model/claim_collector.h"
#include "mapping/model/demand.h"
#include "mapping/model/notes.h"
#include "mapping/model/resource_kind.h"

namespace caviar::mapping {
namespace {

void claimRooms(ClaimCollector& claims, const Occasion& occasion, const Company& company) {
    for (const Party* room : unrefused(company.withRole(Role::Conference))) {
        claims.want({Claim::Kind::Room, room->id, "", 0,
                     ical::shortened(equipmentOf(*occasion.entry, company.reading), longestNote)},
                    claims.times());
    }
}

core::Outcome bookRoom(core::Site& site, const core::Meeting& booking, const Claim& claim,
                       const core::Times& when) {
    return site.bookConfRoom(core::Sessions(when), core::ConferenceRoom(claim.resource), booking,
                             core::SessionInformation(claim.note));
}

core::Outcome cancelRoom(core::Site& site, const core::Meeting& booking, const Claim& claim,
                         const core::Times& when) {
    return site.cancelConfRooms(core::Sessions(when), booking,
                                core::ConferenceRoom(claim.resource));
}

bool isRoomFree(const Enquiry& enquiry) {
    return isClear(enquiry.site.conference().rooms(), enquiry.resource.neighbours, enquiry.booking,
                   enquiry.when);
}

}  // namespace

ResourceKind conferenceKind() {
    return {.role = Role::Conference,
            .name = "conference",
            .label = "Room",
            .takenCode = core::Code::RoomTaken,
            .addClaims = claimRooms,
            .operations = {{Claim::Kind::Room, bookRoom, cancelRoom}},
            .isFree = isRoomFree,
            .seatsNeeded = [](const Demand& demand) { return demand.people; }};
}

}  // namespace caviar::mapping
