// Each stay in a hotel room.

#include "bridge/features/reports/cells.h"
#include "mapping/text/wording.h"

namespace caviar::service {

void hotelReport(const Transaction& tx, core::Interval dates, const store::User& /*reader*/,
                 TableWriter& table) {
    table.begin({"arrival", "departure", "nights", "room", "name", "address", "host"});
    forEachEngagement(tx, dates, rolesFor(Purpose::Stay), [&](const Engagement& each) {
        for (const Share* bed : each.of(mapping::Claim::Kind::Bed)) {
            for (const core::Interval stay : bed->dates.meeting(dates)) {
                const bool goesOn = table.add(
                    {mapping::isoDate(stay.begin), mapping::isoDate(stay.end),
                     std::to_string((stay.end - stay.begin) / core::oneDay), resourceOf(*bed, tx),
                     bed->visitor.name, bed->visitor.address, each.owner});
                if (!goesOn) return false;
            }
        }
        return true;
    });
}

}  // namespace caviar::service
