// Each meeting's lunch, and each dining room's total for the date.

#include <algorithm>
#include <map>

#include "bridge/features/reports/cells.h"
#include "mapping/text/wording.h"

namespace caviar::service {
namespace {

void addOnce(std::string& notes, const std::string& note) {
    if (notes.find(note) == std::string::npos) notes = mapping::joined({notes, note}, "; ");
}

}  // namespace

Table cateringReport(const Transaction& tx, core::Interval dates, const store::User& reader) {
    Table table{{"date", "room", "places", "total", "lunch", "title", "organizer"}};
    // A meeting may have two sessions on one date. It gets one row, with both lunch texts.
    std::map<std::pair<store::ObjectId, core::Tick>, std::size_t> fed;
    std::map<std::pair<std::string, std::string>, int> totals;
    for (const Engagement& each : engagementsIn(tx, dates)) {
        const ReportRow about = rowOf(each, tx, {});
        for (const Share* lunch : each.of(mapping::Claim::Kind::Lunch)) {
            const std::string note = noteFor(reader, each, *lunch, tx);
            for (const core::Tick date : eachDate(lunch->dates, dates)) {
                const auto [known, isNew] =
                    fed.try_emplace({each.appointment.record.id, date}, table.rows.size());
                if (!isNew) {
                    addOnce(table.rows[known->second][4], note);
                    continue;
                }
                const ReportRow& row = table.rows.emplace_back(
                    ReportRow{mapping::isoDate(date), resourceOf(*lunch, tx),
                              std::to_string(lunch->claim.seats), "", note, about[3], about[4]});
                totals[{row[0], row[1]}] += lunch->claim.seats;
            }
        }
    }
    for (ReportRow& row : table.rows) row[3] = std::to_string(totals[{row[0], row[1]}]);
    std::sort(table.rows.begin(), table.rows.end());
    return table;
}

}  // namespace caviar::service
