#include "mapping/ical/bundle.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "mapping/ical/system_zone.h"
#include "mapping/ical/text.h"
#include "mapping/ical/windows_zones.h"
#include "mapping/ical/zone_names.h"

namespace caviar::ical {
Component withOverrides(Component stored, const Component& overrides) {
    const auto keyOf = [](const Component& each) {
        return each.name + each.text(each.name == "VTIMEZONE" ? "TZID" : "RECURRENCE-ID");
    };
    std::set<std::string> replaced;
    for (const Component& each : overrides.children) replaced.insert(keyOf(each));
    std::erase_if(stored.children,
                  [&](const Component& each) { return replaced.contains(keyOf(each)); });
    stored.children.insert(stored.children.end(), overrides.children.begin(),
                           overrides.children.end());
    std::stable_partition(stored.children.begin(), stored.children.end(),
                          [](const Component& each) { return !each.isEntry(); });
    return stored;
}

void Bundle::add(Component object) {
    std::erase_if(object.properties,
                  [&](const Property& each) { return head_.find(each.name()) != nullptr; });
    head_.properties.insert(head_.properties.end(), object.properties.begin(),
                            object.properties.end());
    for (Component& child : object.children) {
        if (child.name == "VTIMEZONE") addZone(child, object);
    }
    for (const Component& child : object.children) {
        if (child.name == "VTIMEZONE") continue;
        collectZones(child, used_);
        child.write(entries_);
    }
}

/// Two objects may mean different zones by one name, such as Outlook's "Customized Time Zone".
void Bundle::addZone(Component zone, Component& object) {
    const std::string own = tzidOf(zone);
    for (int number = 2;; ++number) {
        const auto [known, isNew] = zones_.try_emplace(tzidOf(zone), zone);
        const std::string text = zone.toString();
        const std::string knownText = known->second.toString();
        if (isNew || text == knownText) break;
        if (systemZone(tzidOf(zone)) && !areRivalWindowsZones(known->second, zone)) {
            if (text.size() > knownText.size()) known->second = zone;  // The longer history.
            break;
        }
        zone.set(Property::ofText("TZID", fmt::format("{} ({})", own, number)));
    }
    if (tzidOf(zone) != own) renameZone(object, own, tzidOf(zone));
}

std::string Bundle::opening() const {
    Component head = head_;
    for (const auto& [tzid, zone] : zones_) head.children.push_back(zone);
    for (const std::string& tzid : used_) {
        auto definition = zones_.contains(tzid) ? std::nullopt : systemZoneDefinition(tzid);
        if (definition) head.children.push_back(std::move(*definition));
    }
    std::string text = head.toString();
    return text.erase(text.rfind(closing));
}

Component alone(const Component& entry, const Component& calendar) {
    Component single{calendar.name, calendar.properties};
    std::copy_if(calendar.children.begin(), calendar.children.end(),
                 std::back_inserter(single.children),
                 [](const Component& each) { return each.name == "VTIMEZONE"; });
    single.children.push_back(entry);
    return single;
}

std::string withZones(Component calendar) {
    Bundle bundle;
    bundle.add(std::move(calendar));
    return bundle.toString();
}

}  // namespace caviar::ical
