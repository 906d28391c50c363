#include "mapping/ical/splitter.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "mapping/ical/date_time.h"
#include "mapping/ical/object.h"
#include "mapping/ical/sessions.h"
#include "mapping/ical/text.h"
#include "mapping/ical/zone_names.h"

namespace caviar::ical {
namespace {

/// A hash that ignores the order of the lines, and what a feed changes each time it is generated.
std::string fingerprint(const Component& entry) {
    std::multiset<std::string> lines;
    for (const Property& property : entry.properties) {
        if (property.name() != "DTSTAMP" && property.name() != "UID") {
            lines.emplace(trim(property.unfolded()));
        }
    }
    return stableHash(fmt::format("{}\n{}", entry.name, fmt::join(lines, "\n")));
}

/// The same entry may be written twice.
void dropRepeats(std::vector<Splitter::Entry>& entries) {
    std::set<std::string> seen;
    std::erase_if(entries, [&](const Splitter::Entry& each) {
        return !seen.insert(fingerprint(each.component)).second;
    });
}

std::vector<std::vector<Splitter::Entry>> withMadeUids(std::vector<Splitter::Entry> entries) {
    std::vector<std::vector<Splitter::Entry>> groups;
    for (Splitter::Entry& each : entries) {
        each.component.set(
            {"UID", fmt::format("{}-{}@caviar", fingerprint(each.component), groups.size() + 1)});
        groups.emplace_back().push_back(std::move(each));
    }
    return groups;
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

/// Before the entries, as readers expect.
void addOnce(Component part, Component& object) {
    auto& children = object.children;
    const auto entries =
        std::find_if(children.begin(), children.end(), std::mem_fn(&Component::isEntry));
    const bool known = part.name == "VTIMEZONE" &&
                       std::any_of(children.begin(), entries, [&](const Component& each) {
                           return each.name == part.name && tzidOf(each) == tzidOf(part);
                       });
    if (!known) children.insert(entries, std::move(part));
}

}  // namespace

std::string Splitter::note(std::size_t calendar, const Component& entry) {
    collectZones(entry, sources_[calendar].used);
    const std::string uid = uidOf(entry);
    return uid.empty() ? "like " + fingerprint(entry) : "uid " + uid;
}

void Splitter::setCalendars(std::vector<Component> calendars) {
    for (std::size_t place = 0; place < calendars.size(); ++place) {
        Source& source = sources_[place];
        source.head = std::move(calendars[place].properties);
        for (Component& child : calendars[place].children) {
            if (child.name != "VTIMEZONE") {
                strays_.push_back(std::move(child));
                continue;
            }
            const auto [known, isNew] = source.zones.try_emplace(tzidOf(child), child);
            if (!isNew) addObservances(child, known->second);
        }
        for (const auto& [tzid, zone] : source.zones) {
            if (!source.used.contains(tzid)) strays_.push_back(zone);
        }
    }
}

/// What belongs to no entry goes with the first object, so that it is not lost.
std::vector<Component> Splitter::objectsOf(std::vector<Entry> entries) {
    const bool nameless = uidOf(entries.front().component).empty();
    if (!nameless && entries.size() > 1) dropRepeats(entries);
    std::vector<std::vector<Entry>> groups =
        nameless ? withMadeUids(std::move(entries)) : sessionsIn(std::move(entries));
    std::vector<Component> objects;
    for (std::vector<Entry>& group : groups) {
        objects.push_back({"VCALENDAR", sources_.at(group.front().calendar).head});
        for (Entry& each : group) {
            if (trim(each.component.text("DTSTAMP")).empty()) addStamp(each.component);
            addEntry(std::move(each), objects.back());
        }
    }
    for (Component& stray : std::exchange(strays_, {})) addOnce(std::move(stray), objects.front());
    return objects;
}

void Splitter::addEntry(Entry entry, Component& object) const {
    const std::map<std::string, Component>& zones = sources_.at(entry.calendar).zones;
    std::set<std::string> tzids;
    collectZones(entry.component, tzids);
    for (const std::string& tzid : tzids) {
        if (const auto zone = zones.find(tzid); zone != zones.end()) addOnce(zone->second, object);
    }
    object.children.push_back(std::move(entry.component));
}

std::vector<Component> splitIntoObjects(std::vector<Component> calendars) {
    Splitter splitter;
    std::map<std::string, std::size_t> places;
    std::vector<std::vector<Splitter::Entry>> groups;
    for (std::size_t calendar = 0; calendar < calendars.size(); ++calendar) {
        for (Component& each : std::exchange(calendars[calendar].children, {})) {
            if (each.isAncillary()) {
                calendars[calendar].children.push_back(std::move(each));
                continue;
            }
            const auto [place, isNew] =
                places.try_emplace(splitter.note(calendar, each), groups.size());
            if (isNew) groups.emplace_back();
            groups[place->second].push_back({calendar, std::move(each)});
        }
    }
    splitter.setCalendars(std::move(calendars));
    std::vector<Component> objects;
    for (std::vector<Splitter::Entry>& group : groups) {
        for (Component& each : splitter.objectsOf(std::move(group))) {
            objects.push_back(std::move(each));
        }
    }
    return objects;
}

}  // namespace caviar::ical
