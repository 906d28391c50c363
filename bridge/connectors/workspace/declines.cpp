#include "bridge/connectors/workspace/declines.h"

#include "bridge/connectors/workspace/merging.h"
#include "bridge/scheduling/requests.h"
#include "bridge/site/events/external_bookings.h"
#include "bridge/site/people/directory.h"
#include "mapping/ical/instances.h"

namespace caviar::workspace {

using ical::Occurrence;
using mapping::Party;
using service::Transaction;

bool isOfConnectedRoom(const Transaction& tx, const Party& party) {
    const config::Resource* resource = party.isResource() ? tx.config.resource(party.id) : nullptr;
    return resource != nullptr && service::isConnected(*resource);
}

Declined stillDeclined(const Transaction& tx, const Party& party, const StoredMeeting& stored,
                       const ical::Object& event) {
    Declined declined;
    if (haveSameSeries(stored.event, event, tx.config.zone())) declined.whole = party.refused;
    if (party.skipped.empty()) return declined;
    for (const Occurrence& each : stored.event.timeline().listed) {
        const auto code = party.skipped.find(each.entry->text("RECURRENCE-ID"));
        const auto now = code != party.skipped.end()
                             ? ical::occurrenceWithId(event.timeline(), each.id)
                             : std::nullopt;
        if (now && now->period == each.period) declined.dates[each.id] = code->second;
    }
    return declined;
}

Declines declinesOfOthers(const Transaction& tx, const store::RoomMeeting& row,
                          const StoredMeeting& stored, const ical::Object& event) {
    Declines declines;
    for (const Party& each : stored.booking.roster.parties()) {
        if (each.id == row.resource || !isOfConnectedRoom(tx, each)) continue;
        Declined& declined = declines[each.address] = stillDeclined(tx, each, stored, event);
        if (!store::ConnectedRooms(tx.database).meeting(each.id, row.key)) {
            declined.whole = each.refused;
        }
    }
    return declines;
}

void passOnRefusals(Transaction& tx, const service::Revision& saved, const std::string& own) {
    for (const auto& [address, error] : saved.declined) {
        const config::Resource* other = tx.config.resourceWithEmail(address);
        if (other == nullptr || other->id == own) continue;
        store::ConnectedRooms(tx.database)
            .setComment(saved.record.id, other->id, false, error.message);
    }
}

bool wasDeclinedBy(const Transaction& tx, const Party* party) {
    return party != nullptr && !party->refused.empty() && party->refused != clashCode &&
           !service::waits(tx, *party);
}

std::vector<std::string> unfollowedIn(const Transaction& tx, const mapping::Roster& roster) {
    std::vector<std::string> addresses;
    for (const Party& each : roster.parties()) {
        if (isOfConnectedRoom(tx, each) && each.pool.empty()) {
            if (!wasDeclinedBy(tx, &each)) return {};
        } else if (each.role != mapping::Role::Colleague && each.refused.empty()) {
            addresses.push_back(each.address);
        }
    }
    return addresses;
}

}  // namespace caviar::workspace
