// The equipment that meetings ask for, by room.

#include <algorithm>

#include "bridge/features/reports/cells.h"

namespace caviar::service {

Table equipmentReport(const Transaction& tx, core::Interval dates, const store::User& reader) {
    Table table{{"room", "date", "from", "to", "equipment", "title", "organizer"}};
    for (const Engagement& each : engagementsIn(tx, dates)) {
        for (const Share* room : each.of(mapping::Claim::Kind::Room)) {
            if (room->claim.note.empty()) continue;
            ReportRow& row =
                table.rows.emplace_back(rowOf(each, tx, {noteFor(reader, each, *room, tx)}));
            row.insert(row.begin(), resourceOf(*room, tx));
        }
    }
    std::sort(table.rows.begin(), table.rows.end());
    return table;
}

}  // namespace caviar::service
