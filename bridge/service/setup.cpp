#include "bridge/service/setup.h"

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

const mapping::Words& wordsOf(const config::Settings& settings) {
    const mapping::Words* words = mapping::Words::in(settings.site.language);
    if (words == nullptr) {
        throw config::Mistake("The language " + settings.site.language + " is unknown.");
    }
    return *words;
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

std::vector<mapping::Resource> resourcesOf(const config::Settings& settings) {
    std::vector<mapping::Resource> resources;
    resources.reserve(settings.resources.size());
    for (const config::Resource& each : settings.resources) {
        resources.push_back(
            {each.id, roleOf(each.kind), each.name, each.email, each.seats, each.equipment});
    }
    return resources;
}

}  // namespace

Setup::Setup(config::Settings settings)
    : Venue(zoneOf(settings), settings.site.domains, resourcesOf(settings), wordsOf(settings)),
      settings_(std::move(settings)) {}

ical::Limits Setup::limits() const {
    return {settings_.limits.objectBytes, settings_.limits.attendees, settings_.limits.occurrences};
}

std::string Setup::publicUrl() const {
    const config::Server& server = settings_.server;
    if (!server.publicUrl.empty()) return server.publicUrl;
    return (server.hasTls() ? "https://" : "http://") + server.listen.toString();
}

const config::Resource* Setup::resource(std::string_view id) const {
    return settingsOf(withId(id));
}

const config::Resource* Setup::resourceWithEmail(std::string_view email) const {
    return settingsOf(withEmail(email));
}

const config::Resource* Setup::settingsOf(const mapping::Resource* resource) const {
    if (resource == nullptr) return nullptr;
    return &settings_.resources.at(static_cast<std::size_t>(resource - resources().data()));
}

mapping::Party partyOf(const config::Resource& resource) {
    return {resource.email, roleOf(resource.kind), resource.id, resource.name, resource.seats};
}

}  // namespace caviar::service
