// The equipment that meetings ask for, by room.

#include <map>

#include "bridge/features/reports/cells.h"

namespace caviar::service {
namespace {

core::Intervals timesOfHold(const core::Hold& hold, const core::Intervals& within) {
    return hold.series ? hold.series->over(within)
                       : within.meeting(hold.span) & core::Intervals{hold.span};
}

/// The meetings that hold the room at a time for which the ledger has session information.
std::vector<store::Upcoming> meetingsWithEquipment(const Transaction& tx, const std::string& room,
                                                   core::Interval span) {
    const auto holdsIn = [&](core::Part part) {
        return tx.ledger.find(part, core::Side::Resource, room, {span});
    };
    std::vector<core::Interval> times;
    for (const core::Hold& note : holdsIn(core::Part::SessionNotes)) {
        if (note.user.empty()) continue;
        const core::Intervals own = timesOfHold(note, {span});
        times.insert(times.end(), own.begin(), own.end());
    }
    if (times.empty()) return {};
    const core::Intervals noted(std::move(times));
    std::vector<store::Upcoming> found;
    for (const core::Hold& use : holdsIn(core::Part::ConferenceRooms)) {
        if (!timesOfHold(use, noted).empty()) found.push_back({span.begin, objectIdOf(use.user)});
    }
    return found;
}

/// Returns whether more rows are wanted.
bool writeEquipmentOf(const std::string& room, const Transaction& tx, core::Interval dates,
                      const store::User& reader, TableWriter& table) {
    const auto find = [&](core::Interval span) { return meetingsWithEquipment(tx, room, span); };
    return forEachEngagement(tx, dates, find, [&](const Engagement& each) {
        for (const Share* share : each.of(mapping::Claim::Kind::Room)) {
            if (share->claim.resource != room || share->claim.note.empty()) continue;
            ReportRow row = rowOf(each, tx, {noteFor(reader, each, *share, tx)});
            row.insert(row.begin(), resourceOf(*share, tx));
            if (!table.add(std::move(row))) return false;
        }
        return true;
    });
}

}  // namespace

void equipmentReport(const Transaction& tx, core::Interval dates, const store::User& reader,
                     TableWriter& table) {
    table.begin({"room", "date", "from", "to", "equipment", "title", "organizer"});
    std::multimap<std::string, std::string> byName;
    for (const std::string& id :
         store::roomsWithEquipment(tx.database, instantsOf(dates, tx.config))) {
        const config::Resource* room = tx.config.resource(id);
        byName.emplace(room != nullptr ? room->name : id, id);
    }
    for (const auto& [name, id] : byName) {
        if (!writeEquipmentOf(id, tx, dates, reader, table)) return;
    }
}

}  // namespace caviar::service
