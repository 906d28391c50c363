// Each visitor who arrives, with their host.

#include "bridge/site/agenda/arrivals.h"
#include "bridge/features/reports/cells.h"
#include "mapping/text/wording.h"

namespace caviar::service {

void arrivalsReport(const Transaction& tx, core::Interval dates, const store::User& /*reader*/,
                    TableWriter& table) {
    table.begin({"date", "time", "name", "address", "host", "place"});
    forEachArrival(tx, dates, [&](const VisitorArrival& each) {
        return table.add(
            {mapping::isoDate(each.date),
             each.time ? mapping::clockWords(mapping::wallOf(*each.time, *tx.config.zone())) : "",
             each.visitor.name, each.visitor.address,
             each.host.name.empty() ? each.host.address : each.host.name, each.place});
    });
}

}  // namespace caviar::service
