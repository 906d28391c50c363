#include "mapping/booking/venue.h"

#include <algorithm>
#include <stdexcept>

#include "mapping/ical/text.h"

namespace caviar::mapping {
namespace {

ical::ZonePtr known(ical::ZonePtr zone) {
    if (!zone) throw std::invalid_argument("The site's time zone is unknown.");
    return zone;
}

}  // namespace

Venue::Venue(ical::ZonePtr zone, std::vector<std::string> domains, std::vector<Resource> resources,
             const Words& words, std::vector<Party> pools)
    : zone_(known(std::move(zone))),
      domains_(std::move(domains)),
      resources_(std::move(resources)),
      words_(&words),
      pools_(std::move(pools)) {
    for (std::string& domain : domains_) domain = ical::lower(domain);
    for (std::size_t place = 0; place < resources_.size(); ++place) {
        Resource& each = resources_[place];
        each.email = ical::lower(each.email);
        if (!byId_.emplace(each.id, place).second || !byEmail_.emplace(each.email, place).second) {
            throw std::invalid_argument("The id or the address of " + each.id + " is used twice.");
        }
    }
    findNeighbours();
}

/// Two rooms share space if one is a part of the other, or they have a part in common.
void Venue::findNeighbours() {
    std::map<std::string, std::set<std::size_t>> around;
    for (std::size_t place = 0; place < resources_.size(); ++place) {
        for (std::vector<std::string> left{resources_[place].id}; !left.empty();) {
            const Resource* part = withId(left.back());
            left.pop_back();
            if (part == nullptr || !around[part->id].insert(place).second) continue;
            left.insert(left.end(), part->parts.begin(), part->parts.end());
        }
    }
    std::set<std::pair<std::size_t, std::size_t>> pairs;
    for (const auto& [part, rooms] : around) {
        for (const std::size_t one : rooms) {
            for (const std::size_t other : rooms) pairs.emplace(one, other);
        }
    }
    for (Resource& each : resources_) {
        each.neighbours = {{core::ConferenceRoom(each.id), each.policy.buffer}};
    }
    for (const auto& [one, other] : pairs) {
        if (one == other) continue;
        resources_[one].neighbours.push_back(
            {core::ConferenceRoom(resources_[other].id),
             std::max(resources_[one].policy.buffer, resources_[other].policy.buffer)});
    }
}

const Resource* Venue::find(const Places& places, std::string_view key) const {
    const auto place = places.find(key);
    return place != places.end() ? &resources_[place->second] : nullptr;
}

const Resource* Venue::withId(std::string_view id) const {
    return find(byId_, id);
}

const Resource* Venue::withEmail(std::string_view email) const {
    return find(byEmail_, email);
}

const Resource* Venue::reception() const {
    const auto found = std::find_if(resources_.begin(), resources_.end(), [](const Resource& each) {
        return each.role == Role::Reception;
    });
    return found != resources_.end() ? &*found : nullptr;
}

bool Venue::isLocal(std::string_view address) const {
    return std::find(domains_.begin(), domains_.end(), address.substr(address.rfind('@') + 1)) !=
           domains_.end();
}

Party Venue::recognise(const std::string& address) const {
    if (const Resource* found = withEmail(address)) {
        return {address, found->role, found->id, found->name, found->seats};
    }
    for (const Party& each : pools_) {
        if (each.address == address) return each;
    }
    if (isLocal(address)) return {address, Role::Colleague};
    return {address, Role::Visitor, address};
}

int Venue::seatsOf(std::string_view id) const {
    const Resource* found = withId(id);
    return found != nullptr ? found->seats : 0;
}

}  // namespace caviar::mapping
