#include "bridge/booking/succession.h"

#include <algorithm>
#include <set>

#include "bridge/site/people/directory.h"
#include "mapping/model/entry.h"

namespace caviar::service {

using mapping::Party;

bool isOfResource(const store::Calendar& calendar) {
    return !calendar.isPersonal() && calendar.role != mapping::Role::Visitor;
}

std::vector<Party> resourcesOf(const Transaction& tx, const ical::Object& event) {
    std::set<std::string> addresses;
    for (const ical::Component* entry : event.calendar().entries()) {
        for (const ical::Property* line : entry->all("ATTENDEE")) {
            addresses.insert(mapping::addressOf(*line));
        }
    }
    std::vector<Party> found;
    for (const std::string& each : addresses) {
        Party party = recogniseEvenFormer(tx, each);
        if (party.isResource()) found.push_back(std::move(party));
    }
    return found;
}

bool invitesRoom(const Transaction& tx, const ical::Object& event, const Party& room) {
    const std::vector<Party> all = resourcesOf(tx, event);
    return std::any_of(all.begin(), all.end(),
                       [&](const Party& each) { return each.id == room.id; });
}

bool hasMaster(const ical::Object& event) {
    return ical::masterOf(event.calendar()) != nullptr;
}

std::int64_t leadOver(const ical::Object& copy, const ical::Object& event) {
    std::int64_t own = sequenceOf(event.mainEntry());
    if (!hasMaster(copy)) {
        for (const ical::Component* entry : event.calendar().entries()) {
            own = std::max(own, sequenceOf(*entry));
        }
    }
    return own - sequenceOf(copy.mainEntry());
}

bool staysApart(const ical::Object& copy, const ical::Object& event, Cause cause) {
    return (cause == Cause::Import && leadOver(copy, event) < 0) ||
           (hasMaster(copy) && !hasMaster(event));
}

mapping::Departure departureOf(const Transaction& tx, const ical::Object& event,
                               const ical::Object& older, const Party& room, bool isLater) {
    mapping::Departure departure{isLater};
    if (!isLater) return departure;
    const std::set<std::string> added = mapping::addedRoomsOf(event.calendar());
    for (const Party& each : resourcesOf(tx, event)) {
        if (each.role == room.role && each.id != room.id && !added.contains(each.address) &&
            !invitesRoom(tx, older, each)) {
            departure.rivals.insert(each.address);
        }
    }
    return departure;
}

std::optional<ical::Object> successorOf(const Transaction& tx, const ical::Object& event,
                                        const mapping::RoomCopy& copy, bool isLater) {
    if (mapping::isCancelled(event.mainEntry()) ||
        (isLater && invitesRoom(tx, copy.event, copy.room))) {
        return event;
    }
    const mapping::Departure departure = departureOf(tx, event, copy.event, copy.room, isLater);
    ical::Component text = mapping::withRoomAdded(event, copy, departure, tx.config.zone());
    if (!hasMaster(copy.event) && departure.rivals.empty() &&
        !mapping::isListed(text, copy.room.address)) {
        return {};
    }
    return tx.objectOf(std::move(text));
}

}  // namespace caviar::service
