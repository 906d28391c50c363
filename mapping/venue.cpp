#include "mapping/venue.h"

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
             const Words& words)
    : zone_(known(std::move(zone))),
      domains_(std::move(domains)),
      resources_(std::move(resources)),
      words_(&words) {
    for (std::string& domain : domains_) domain = ical::lower(domain);
    for (std::size_t place = 0; place < resources_.size(); ++place) {
        Resource& each = resources_[place];
        each.email = ical::lower(each.email);
        if (!byId_.emplace(each.id, place).second || !byEmail_.emplace(each.email, place).second) {
            throw std::invalid_argument("The id or the address of " + each.id + " is used twice.");
        }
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
    if (isLocal(address)) return {address, Role::Colleague};
    return {address, Role::Visitor, address};
}

int Venue::seatsOf(std::string_view id) const {
    const Resource* found = withId(id);
    return found != nullptr ? found->seats : 0;
}

}  // namespace caviar::mapping
