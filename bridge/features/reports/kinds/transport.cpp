// Each trip, with its vehicles and its passengers.

#include "bridge/features/reports/cells.h"

namespace caviar::service {

Table transportReport(const Transaction& tx, core::Interval dates, const store::User& /*reader*/) {
    Table table{{"date", "from", "to", "vehicles", "passengers", "title", "organizer"}};
    for (const Engagement& each : engagementsIn(tx, dates)) {
        if (each.of(mapping::Claim::Kind::Vehicle).empty()) continue;
        table.rows.push_back(
            rowOf(each, tx,
                  {withCommas(each.places(mapping::Claim::Kind::Vehicle, tx.config)),
                   visitorsOf(each, mapping::Claim::Kind::Seat)}));
    }
    return table;
}

}  // namespace caviar::service
