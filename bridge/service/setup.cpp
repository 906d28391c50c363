#include "bridge/service/setup.h"

#include <algorithm>

#include "mapping/ical/system_zone.h"

namespace caviar::service {
namespace {

ical::ZonePtr zoneOf(const config::Settings& settings) {
    ical::ZonePtr zone = ical::systemZone(settings.site.timezone);
    if (!zone) {
        throw config::Mistake("The time zone " + settings.site.timezone +
                              " cannot be loaded. Is the package tzdata installed?");
    }
    return zone;
}

mapping::Role roleOf(config::Kind kind) {
    switch (kind) {
        case config::Kind::Conference: return mapping::Role::Conference;
        case config::Kind::Dining: return mapping::Role::Dining;
        case config::Kind::Hotel: return mapping::Role::Hotel;
        case config::Kind::Transport: return mapping::Role::Transport;
        case config::Kind::Reception: break;
    }
    return mapping::Role::Reception;
}

}  // namespace

Setup::Setup(config::Settings settings) : settings_(std::move(settings)), zone_(zoneOf(settings_)) {
    for (std::size_t place = 0; place < settings_.resources.size(); ++place) {
        places_.emplace(settings_.resources[place].id, place);
        places_.emplace(settings_.resources[place].email, place);
    }
}

ical::Limits Setup::limits() const {
    return {settings_.limits.objectBytes, settings_.limits.attendees, settings_.limits.occurrences};
}

std::string Setup::publicUrl() const {
    const config::Server& server = settings_.server;
    if (!server.publicUrl.empty()) return server.publicUrl;
    return (server.hasTls() ? "https://" : "http://") + server.listen.toString();
}

const config::Resource* Setup::resource(std::string_view id) const {
    const auto place = places_.find(id);
    return place != places_.end() && settings_.resources[place->second].id == id
               ? &settings_.resources[place->second]
               : nullptr;
}

const config::Resource* Setup::resourceWithEmail(std::string_view email) const {
    const auto place = places_.find(email);
    return place != places_.end() && settings_.resources[place->second].email == email
               ? &settings_.resources[place->second]
               : nullptr;
}

bool Setup::isLocal(std::string_view address) const {
    const std::vector<std::string>& domains = settings_.site.domains;
    return std::find(domains.begin(), domains.end(), address.substr(address.rfind('@') + 1)) !=
           domains.end();
}

int Setup::seatsOf(std::string_view id) const {
    const config::Resource* found = resource(id);
    return found != nullptr ? found->seats : 0;
}

mapping::Party partyOf(const config::Resource& resource) {
    return {resource.email, roleOf(resource.kind), resource.id, resource.name, resource.seats};
}

}  // namespace caviar::service
