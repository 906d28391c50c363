// Each trip, with its vehicles and its passengers.

#include "bridge/features/reports/cells.h"

namespace caviar::service {

void transportReport(const Transaction& tx, core::Interval dates, const store::User& /*reader*/,
                     TableWriter& table) {
    table.begin({"date", "from", "to", "vehicles", "passengers", "title", "organizer"});
    forEachEngagement(tx, dates, rolesFor(Purpose::Trip), [&](const Engagement& each) {
        if (each.of(mapping::Claim::Kind::Vehicle).empty()) return true;
        return table.add(rowOf(each, tx,
                               {withCommas(each.places(mapping::Claim::Kind::Vehicle, tx.config)),
                                visitorsOf(each, mapping::Claim::Kind::Seat)}));
    });
}

}  // namespace caviar::service
