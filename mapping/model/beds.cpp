#include "mapping/model/beds.h"

#include <algorithm>
#include <functional>
#include <map>

#include "mapping/model/occasions.h"

namespace caviar::mapping {
namespace {

/// Gives each guest without a room the first spare one among the ids that `wishes` has for them.
void pairAsWished(Lodging& lodging,
                  const std::function<std::vector<std::string>(const Party&)>& wishes) {
    std::map<std::string_view, const Party*> spare;
    for (const Party* each : lodging.spareRooms) spare.emplace(each->id, each);
    std::vector<const Party*> left;
    for (const Party* guest : lodging.guestsWithoutRoom) {
        const std::vector<std::string> ids = wishes(*guest);
        const auto id = std::find_if(ids.begin(), ids.end(),
                                     [&](const std::string& each) { return spare.contains(each); });
        if (id == ids.end()) {
            left.push_back(guest);
        } else {
            lodging.beds.push_back({spare.extract(*id).mapped(), guest});
        }
    }
    lodging.guestsWithoutRoom = std::move(left);
    std::erase_if(lodging.spareRooms, [&](const Party* each) { return !spare.contains(each->id); });
}

void pairAsNoted(Lodging& lodging, const ical::Component& entry) {
    for (const std::string& instance : {entry.text("RECURRENCE-ID"), std::string()}) {
        pairAsWished(lodging, [&](const Party& guest) {
            const auto noted = guest.beds.find(instance);
            return noted != guest.beds.end() ? std::vector{noted->second}
                                             : std::vector<std::string>();
        });
    }
    if (lodging.spareRooms.size() != lodging.guestsWithoutRoom.size()) return;
    for (std::size_t place = 0; place < lodging.spareRooms.size(); ++place) {
        lodging.beds.push_back({lodging.spareRooms[place], lodging.guestsWithoutRoom[place]});
    }
    lodging.spareRooms.clear();
    lodging.guestsWithoutRoom.clear();
}

/// Gives guests the rooms that they already hold: first those held on these nights, and then any,
/// since the stay may have moved.
void pairAsHeld(Lodging& lodging, const Claims& held, const core::Times& nights) {
    std::map<std::string_view, std::vector<const Claims::value_type*>> byGuest;
    for (const auto& each : held) {
        if (each.first.kind == Claim::Kind::Bed) byGuest[each.first.visitor].push_back(&each);
    }
    for (const bool sameNights : {true, false}) {
        pairAsWished(lodging, [&](const Party& guest) {
            std::vector<std::string> ids;
            for (const auto* each : byGuest[guest.address]) {
                if (!sameNights || !overlap(each->second, nights).empty()) {
                    ids.push_back(each->first.resource);
                }
            }
            return ids;
        });
    }
}

Lodging unpaired(const Company& company) {
    return {{},
            company.withRole(Role::Hotel),
            company.visitors.empty() ? company.invited : company.visitors};
}

}  // namespace

const Party* Lodging::roomOf(const Party& guest) const {
    const auto found = std::find_if(beds.begin(), beds.end(),
                                    [&](const Bed& each) { return each.guest == &guest; });
    return found != beds.end() ? found->room : nullptr;
}

Lodging lodgingOf(const ical::Component& entry, const Company& company) {
    Lodging lodging = unpaired(company);
    if (!lodging.spareRooms.empty()) pairAsNoted(lodging, entry);
    return lodging;
}

void assignBeds(const ical::Object& event, const Claims& held, const SiteZone& zone,
                Roster& roster) {
    const std::vector<Party>& parties = roster.parties();
    if (std::none_of(parties.begin(), parties.end(),
                     [](const Party& each) { return each.role == Role::Hotel; })) {
        return;
    }
    std::map<std::string, std::map<std::string, std::string>> noted;
    for (const Occasion& occasion : occasionsOf(event.timeline())) {
        Lodging lodging = unpaired(Company(*occasion.entry, roster));
        pairAsHeld(lodging, held, occasion.times(zone, Measure::Nights));
        pairAsNoted(lodging, *occasion.entry);
        for (const Bed& each : lodging.beds) {
            noted[each.guest->address][occasion.entry->text("RECURRENCE-ID")] = each.room->id;
        }
    }
    for (const Party& each : parties) roster.at(each.address).beds = noted[each.address];
}

}  // namespace caviar::mapping
