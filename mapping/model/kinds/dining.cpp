#include "mapping/ical/text.h"
#include "mapping/model/claim_collector.h"
#include "mapping/model/demand.h"
#include "mapping/model/notes.h"
#include "mapping/model/resource_kind.h"

namespace caviar::mapping {
namespace {

void claimLunches(ClaimCollector& claims, const Occasion& occasion, const Company& company) {
    const ical::Component& entry = *occasion.entry;
    for (const Party* room : unrefused(company.withRole(Role::Dining))) {
        const std::string note = noteOf(entry, Note::Lunch, company.reading).value_or("");
        claims.want({Claim::Kind::Lunch, room->id, "", seatsWanted(entry, company),
                     ical::shortened(note, longestNote)},
                    claims.dates());
    }
}

core::Outcome bookLunch(core::Site& site, const core::Meeting& booking, const Claim& claim,
                        const core::Times& when) {
    return site.bookDiningRoom({{core::Dates(when), claim.seats}}, core::DiningRoom(claim.resource),
                               booking, core::LunchInformation(claim.note));
}

core::Outcome cancelLunch(core::Site& site, const core::Meeting& booking, const Claim& /*claim*/,
                          const core::Times& when) {
    return site.cancelDiningRoom(core::Dates(when), booking);
}

bool hasSeatsLeft(const Enquiry& enquiry) {
    const core::DiningRoom room(enquiry.resource.id);
    return enquiry.site.dining()
        .datesTooFull(core::Dates(enquiry.when), room, enquiry.seats)
        .empty();
}

}  // namespace

ResourceKind diningKind() {
    return {.role = Role::Dining,
            .name = "dining",
            .label = "Lunch",
            .unit = ResourceKind::Unit::Dates,
            .limitsSeats = true,
            .takenCode = core::Code::DiningFull,
            .addClaims = claimLunches,
            .operations = {{Claim::Kind::Lunch, bookLunch, cancelLunch}},
            .isFree = hasSeatsLeft,
            .seatsNeeded = [](const Demand& demand) { return demand.lunches; }};
}

}  // namespace caviar::mapping
