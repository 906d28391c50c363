// Each stay in a hotel room.

#include "bridge/features/reports/cells.h"
#include "mapping/text/wording.h"

namespace caviar::service {

Table hotelReport(const Transaction& tx, core::Interval dates, const store::User& /*reader*/) {
    Table table{{"arrival", "departure", "nights", "room", "name", "address", "host"}};
    for (const Engagement& each : engagementsIn(tx, dates)) {
        for (const Share* bed : each.of(mapping::Claim::Kind::Bed)) {
            for (const core::Interval stay : bed->dates.meeting(dates)) {
                table.rows.push_back({mapping::isoDate(stay.begin), mapping::isoDate(stay.end),
                                      std::to_string((stay.end - stay.begin) / core::oneDay),
                                      resourceOf(*bed, tx), bed->visitor.name, bed->visitor.address,
                                      each.owner});
            }
        }
    }
    return table;
}

}  // namespace caviar::service
