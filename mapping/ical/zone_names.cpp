#include "mapping/ical/zone_names.h"

#include "mapping/ical/text.h"

namespace caviar::ical {
namespace {

std::string tzidOf(const Property& property) {
    return unescapeText(trim(property.parameter("TZID").value_or("")));
}

}  // namespace

std::string tzidOf(const Component& zone) {
    return std::string(trim(zone.text("TZID")));
}

void collectZones(const Component& component, std::set<std::string>& tzids) {
    for (const Property& property : component.properties) {
        if (std::string tzid = tzidOf(property); !tzid.empty()) tzids.insert(std::move(tzid));
    }
    for (const Component& child : component.children) collectZones(child, tzids);
}

void renameZone(Component& component, const std::string& from, const std::string& to) {
    for (Property& property : component.properties) {
        if (tzidOf(property) == from) property.setParameter("TZID", to);
    }
    for (Component& child : component.children) renameZone(child, from, to);
}

}  // namespace caviar::ical
