// Each meeting, with its rooms and its visitors.

#include "bridge/features/reports/cells.h"

namespace caviar::service {

void meetingsReport(const Transaction& tx, core::Interval dates, const store::User& /*reader*/,
                    TableWriter& table) {
    table.begin({"date", "from", "to", "rooms", "visitors", "title", "organizer"});
    const auto add = [&](const Engagement& each) {
        if (each.of(mapping::Claim::Kind::Meeting).empty()) return true;
        std::vector<std::string> rooms = each.places(mapping::Claim::Kind::Room, tx.config);
        for (std::string& room : each.places(mapping::Claim::Kind::Lunch, tx.config)) {
            rooms.push_back(std::move(room));
        }
        return table.add(rowOf(
            each, tx, {withCommas(rooms), visitorsOf(each, mapping::Claim::Kind::Attendance)}));
    };
    std::vector<mapping::Role> wanted = rolesFor(Purpose::Meeting);
    wanted.push_back(mapping::Role::Visitor);  // A visitor makes a meeting even without a room.
    forEachEngagement(tx, dates, wanted, add);
}

}  // namespace caviar::service
