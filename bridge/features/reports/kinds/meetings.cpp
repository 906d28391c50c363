// Each meeting, with its rooms and its visitors.

#include "bridge/features/reports/cells.h"

namespace caviar::service {

Table meetingsReport(const Transaction& tx, core::Interval dates, const store::User& /*reader*/) {
    Table table{{"date", "from", "to", "rooms", "visitors", "title", "organizer"}};
    for (const Engagement& each : engagementsIn(tx, dates)) {
        if (each.of(mapping::Claim::Kind::Meeting).empty()) continue;
        std::vector<std::string> rooms = each.places(mapping::Claim::Kind::Room, tx.config);
        for (std::string& room : each.places(mapping::Claim::Kind::Lunch, tx.config)) {
            rooms.push_back(std::move(room));
        }
        table.rows.push_back(rowOf(
            each, tx, {withCommas(rooms), visitorsOf(each, mapping::Claim::Kind::Attendance)}));
    }
    return table;
}

}  // namespace caviar::service
