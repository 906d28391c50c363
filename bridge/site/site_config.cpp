#include "bridge/site/site_config.h"

#include <fstream>
#include <sstream>

#include "mapping/ical/error.h"
#include "mapping/ical/parser.h"
#include "mapping/ical/splitter.h"
#include "mapping/ical/system_zone.h"
#include "mapping/ical/text.h"
#include "mapping/model/occasions.h"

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

/// A holiday covers the event's first date, and the following dates before the one on which it
/// ends.
core::Times datesOfHoliday(ical::Component calendar, const mapping::SiteZone& zone) {
    const std::string title = calendar.children.back().text("SUMMARY");
    core::Times dates;
    try {
        const ical::Object event(std::move(calendar), zone.zone(), ical::Limits{});
        if (event.kind() != "VEVENT") return dates;
        for (const mapping::Occasion& each : mapping::occasionsOf(event.timeline())) {
            dates = dates | each.times(zone, mapping::Measure::Nights);
        }
    } catch (const ical::Invalid& invalid) {
        throw ical::Invalid(ical::inQuotes(title) + ": " + invalid.what());
    }
    return dates;
}

core::Dates holidaysIn(const std::filesystem::path& file, const mapping::SiteZone& zone) {
    std::ostringstream bytes;
    if (!(bytes << std::ifstream(file, std::ios::binary).rdbuf())) {
        throw config::Mistake(file.string() +
                              ": the holidays cannot be read, or the file is empty.");
    }
    core::Times dates;
    try {
        for (ical::Component& each : ical::splitIntoObjects(ical::parseFile(bytes.str()))) {
            dates = dates | datesOfHoliday(std::move(each), zone);
        }
    } catch (const ical::Invalid& invalid) {
        throw config::Mistake(file.string() + ": " + invalid.what());
    }
    return core::Dates(std::move(dates));
}

std::vector<mapping::Resource> resourcesOf(const config::Settings& settings) {
    std::map<std::filesystem::path, core::Dates> holidays{{"", {}}};
    std::vector<mapping::Resource> resources;
    resources.reserve(settings.resources.size());
    for (const config::Resource& each : settings.resources) {
        if (!holidays.contains(each.holidays)) {
            holidays[each.holidays] =
                holidaysIn(each.holidays, mapping::SiteZone(zoneOf(settings)));
        }
        resources.push_back(static_cast<const mapping::Resource&>(each));
        resources.back().policy.holidays = holidays[each.holidays];
    }
    return resources;
}

std::vector<mapping::Party> poolsOf(const config::Settings& settings) {
    std::vector<mapping::Party> pools;
    pools.reserve(settings.pools.size());
    for (const config::Pool& each : settings.pools) {
        pools.push_back({each.email, each.role, each.id, each.name});
    }
    return pools;
}

}  // namespace

SiteConfig::SiteConfig(config::Settings settings, TimeSource timeSource)
    : Venue(zoneOf(settings), settings.site.domains, resourcesOf(settings), wordsOf(settings),
            poolsOf(settings)),
      settings_(std::move(settings)),
      timeSource_(std::move(timeSource)) {
    // The venue's resources have their holidays and neighbours.
    for (config::Resource& each : settings_.resources) {
        static_cast<mapping::Resource&>(each) = *withId(each.id);
    }
}

ical::Limits SiteConfig::limits() const {
    return {settings_.limits.objectBytes, settings_.limits.attendees, settings_.limits.occurrences};
}

std::string SiteConfig::publicUrl() const {
    const config::Server& server = settings_.server;
    if (!server.publicUrl.empty()) return server.publicUrl;
    return (server.hasTls() ? "https://" : "http://") + server.listen.toString();
}

const config::Resource* SiteConfig::resource(std::string_view id) const {
    return settingsOf(withId(id));
}

const config::Resource* SiteConfig::resourceWithEmail(std::string_view email) const {
    return settingsOf(withEmail(email));
}

const config::Resource* SiteConfig::settingsOf(const mapping::Resource* resource) const {
    if (resource == nullptr) return nullptr;
    return &settings_.resources.at(static_cast<std::size_t>(resource - resources().data()));
}

mapping::Party partyOf(const mapping::Resource& resource) {
    return {resource.email, resource.role, resource.id, resource.name, resource.seats};
}

}  // namespace caviar::service
