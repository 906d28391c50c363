// Each visitor who arrives, with their host.

#include "bridge/features/reports/cells.h"
#include "mapping/text/wording.h"

namespace caviar::service {

Table arrivalsReport(const Transaction& tx, core::Interval dates, const store::User& /*reader*/) {
    Table table{{"date", "time", "name", "address", "host", "place"}};
    for (const VisitorArrival& each : arrivalsIn(tx, dates)) {
        table.rows.push_back(
            {mapping::isoDate(each.date),
             each.time ? mapping::clockWords(mapping::wallOf(*each.time, *tx.config.zone())) : "",
             each.visitor.name, each.visitor.address,
             each.host.name.empty() ? each.host.address : each.host.name, each.place});
    }
    return table;
}

}  // namespace caviar::service
