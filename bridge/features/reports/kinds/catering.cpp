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

/// By date, and then by meeting. A meeting with two sessions on a date gets one row.
using Lunches = std::map<core::Tick, std::map<store::ObjectId, ReportRow>>;

/// Writes and removes the lunches before that date. Returns whether more rows are wanted.
bool writeLunchesBefore(core::Tick date, Lunches& lunches, TableWriter& table) {
    for (; !lunches.empty() && lunches.begin()->first < date; lunches.erase(lunches.begin())) {
        std::vector<ReportRow> rows;
        std::map<std::string, int> totals;
        for (auto& [meeting, row] : lunches.begin()->second) {
            totals[row[1]] += std::stoi(row[2]);
            rows.push_back(std::move(row));
        }
        std::sort(rows.begin(), rows.end());
        for (ReportRow& row : rows) {
            row[3] = std::to_string(totals[row[1]]);
            if (!table.add(std::move(row))) return false;
        }
    }
    return true;
}

}  // namespace

void cateringReport(const Transaction& tx, core::Interval dates, const store::User& reader,
                    TableWriter& table) {
    table.begin({"date", "room", "places", "total", "lunch", "title", "organizer"});
    Lunches lunches;
    const auto add = [&](const Engagement& each) {
        const ReportRow about = rowOf(each, tx, {});
        for (const Share* lunch : each.of(mapping::Claim::Kind::Lunch)) {
            const std::string note = noteFor(reader, each, *lunch, tx);
            for (const core::Tick date : eachDate(lunch->dates, dates)) {
                const auto [known, isNew] = lunches[date].try_emplace(
                    each.appointment.record.id,
                    ReportRow{mapping::isoDate(date), resourceOf(*lunch, tx),
                              std::to_string(lunch->claim.seats), "", note, about[3], about[4]});
                if (!isNew) addOnce(known->second[4], note);
            }
        }
        return writeLunchesBefore(dateOf(each.appointment.time.begin, tx.config), lunches, table);
    };
    if (forEachEngagement(tx, dates, {mapping::Role::Dining}, add)) {
        writeLunchesBefore(dates.end, lunches, table);
    }
}

}  // namespace caviar::service
