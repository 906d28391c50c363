#include "mapping/ical/bundle.h"

#include <fmt/format.h>
#include <openssl/sha.h>

#include <algorithm>
#include <array>

#include "mapping/ical/date_time.h"
#include "mapping/ical/object.h"
#include "mapping/ical/system_zone.h"
#include "mapping/ical/text.h"

namespace caviar::ical {
namespace {

std::string tzidOf(const Component& zone) {
    return std::string(trim(zone.text("TZID")));
}

std::string tzidOf(const Property& property) {
    return unescapeText(trim(property.parameter("TZID").value_or("")));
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

/// Without what a feed changes each time it is generated, and whatever the order of the lines.
std::string fingerprint(const Component& entry) {
    std::multiset<std::string> lines;
    for (const Property& property : entry.properties) {
        if (property.name() != "DTSTAMP" && property.name() != "UID") {
            lines.emplace(trim(property.unfolded()));
        }
    }
    return stableHash(fmt::format("{}\n{}", entry.name, fmt::join(lines, "\n")));
}

void addStamp(Component& entry) {
    for (const auto* name : {"DTSTAMP", "LAST-MODIFIED", "CREATED"}) {
        const auto stamp = parseDateTime(entry.text(name));
        if (stamp && stamp->form == DateTime::Form::Utc) {
            return entry.set({"DTSTAMP", toString(*stamp)});
        }
    }
    entry.set({"DTSTAMP", toString(Instant())});
}

/// Some producers define a zone again for each event, each time with other years.
void addObservances(const Component& from, Component& zone) {
    std::set<std::string> known;
    for (const Component& each : zone.children) known.insert(each.toString());
    for (const Component& each : from.children) {
        if (known.insert(each.toString()).second) zone.children.push_back(each);
    }
}

class Splitter {
public:
    void add(Component calendar) {
        std::map<std::string, Component> zones;
        std::vector<Component> entries;
        for (Component& child : calendar.children) {
            if (child.name == "VTIMEZONE") {
                const auto [known, isNew] = zones.try_emplace(tzidOf(child), child);
                if (!isNew) addObservances(child, known->second);
            } else if (child.name.starts_with("X-")) {
                strays_.push_back(std::move(child));
            } else {
                entries.push_back(std::move(child));
            }
        }
        std::set<std::string> used;
        for (Component& entry : entries) {
            collectZones(entry, used);
            addEntry(std::move(entry), calendar.properties, zones);
        }
        for (auto& [tzid, zone] : zones) {
            if (!used.contains(tzid)) strays_.push_back(std::move(zone));
        }
    }

    /// What belongs to no entry goes with the first, so that it is not lost.
    std::vector<Component> finish() {
        for (Component& stray : strays_) {
            if (!objects_.empty()) addOnce(std::move(stray), objects_.front());
        }
        return std::move(objects_);
    }

private:
    void addEntry(Component entry, const std::vector<Property>& head,
                  const std::map<std::string, Component>& zones) {
        const std::string print = fingerprint(entry);
        if (uidOf(entry).empty()) {
            entry.set({"UID", fmt::format("{}-{}@caviar", print, ++twins_[print])});
        }
        if (trim(entry.text("DTSTAMP")).empty()) addStamp(entry);
        const std::string uid = uidOf(entry);
        if (!seen_.insert(uid + print).second) return;  // The same entry, written twice.

        const auto [place, isNew] = places_.try_emplace(uid, objects_.size());
        if (isNew) objects_.push_back({"VCALENDAR", head});
        Component& object = objects_[place->second];
        std::set<std::string> tzids;
        collectZones(entry, tzids);
        for (const std::string& tzid : tzids) {
            if (const auto zone = zones.find(tzid); zone != zones.end()) {
                addOnce(zone->second, object);
            }
        }
        addOrRevise(std::move(entry), object);
    }

    /// A file that has been appended to holds several revisions of one event.
    static void addOrRevise(Component entry, Component& object) {
        const Component* master =
            entry.find("RECURRENCE-ID") == nullptr ? masterOf(object) : nullptr;
        if (master == nullptr || sequenceOf(*master) == sequenceOf(entry)) {
            return object.children.push_back(std::move(entry));
        }
        if (sequenceOf(*master) < sequenceOf(entry)) {
            object.children.at(static_cast<std::size_t>(master - object.children.data())) =
                std::move(entry);
        }
    }

    /// Before the entries, as readers expect.
    static void addOnce(Component part, Component& object) {
        auto& children = object.children;
        const auto entries =
            std::find_if(children.begin(), children.end(), std::mem_fn(&Component::isEntry));
        const bool known = part.name == "VTIMEZONE" &&
                           std::any_of(children.begin(), entries, [&](const Component& each) {
                               return each.name == part.name && tzidOf(each) == tzidOf(part);
                           });
        if (!known) children.insert(entries, std::move(part));
    }

    std::vector<Component> objects_;
    std::vector<Component> strays_;
    std::map<std::string, std::size_t> places_;
    std::map<std::string, int> twins_;
    std::set<std::string> seen_;
};

}  // namespace

std::vector<Component> splitIntoObjects(std::vector<Component> calendars) {
    Splitter splitter;
    for (Component& calendar : calendars) splitter.add(std::move(calendar));
    return splitter.finish();
}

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
        if (systemZone(own)) {
            if (text.size() > knownText.size()) known->second = zone;  // The longer history.
            break;
        }
        zone.set(Property::ofText("TZID", fmt::format("{} ({})", own, number)));
    }
    if (tzidOf(zone) != own) renameZone(object, own, tzidOf(zone));
}

std::string Bundle::toString() const {
    Component head = head_;
    for (const auto& [tzid, zone] : zones_) head.children.push_back(zone);
    for (const std::string& tzid : used_) {
        auto definition = zones_.contains(tzid) ? std::nullopt : systemZoneDefinition(tzid);
        if (definition) head.children.push_back(std::move(*definition));
    }
    std::string text = head.toString();
    return text.insert(text.rfind("END:VCALENDAR"), entries_);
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

std::string stableHash(std::string_view text) {
    std::array<unsigned char, SHA256_DIGEST_LENGTH> digest{};
    SHA256(reinterpret_cast<const unsigned char*>(text.data()), text.size(), digest.data());
    return fmt::format("{:02x}", fmt::join(digest.begin(), digest.begin() + 16, ""));
}

}  // namespace caviar::ical
