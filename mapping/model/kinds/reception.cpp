#include "mapping/model/claim_collector.h"
#include "mapping/model/demand.h"
#include "mapping/model/resource_kind.h"

namespace caviar::mapping {
namespace {

/// Even a visitor whom a law refuses stays registered: other bookings may need that.
void claimRegistrations(ClaimCollector& claims, const Occasion& /*occasion*/,
                        const Company& company) {
    if (unrefused(company.withRole(Role::Reception)).empty()) return;
    for (const Party* visitor : company.visitors) {
        if (visitor->refused == nameOf(core::Code::Withdrawn)) continue;
        claims.want({Claim::Kind::Registration, "", visitor->address}, claims.dates());
    }
}

}  // namespace

/// Reception is never held, so it is never offered in place of something else.
ResourceKind receptionKind() {
    return {.role = Role::Reception,
            .name = "reception",
            .label = "Report to",
            .isRoom = false,
            .purpose = ResourceKind::Purpose::Any,
            // A default rule could refuse a walk-in.
            .defaults = ResourceKind::Defaults::None,
            .addClaims = claimRegistrations,
            .isFree = [](const Enquiry& /*enquiry*/) { return false; },
            .seatsNeeded = [](const Demand& /*demand*/) { return 0; }};
}

}  // namespace caviar::mapping
