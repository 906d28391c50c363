#include "bridge/connectors/workspace/meeting.h"

#include <fmt/core.h>

#include <algorithm>
#include <functional>

#include "bridge/site/events/external_bookings.h"
#include "bridge/site/people/directory.h"
#include "mapping/ical/instances.h"
#include "mapping/ical/text.h"
#include "mapping/model/entry.h"
#include "mapping/text/wording.h"

namespace caviar::workspace {
namespace {

using ical::Component;
using ical::Property;

const Property* recurrenceIdOf(const Entry& entry) {
    const auto found = std::find_if(entry.times.begin(), entry.times.end(), [](const auto& each) {
        return each.name() == "RECURRENCE-ID";
    });
    return found != entry.times.end() ? &*found : nullptr;
}

/// iCalendar's text has no control characters but the line break and the tab (RFC 5545, 3.3.11).
Property textLine(const char* name, std::string text) {
    std::erase_if(text, [](char each) {
        const auto byte = static_cast<unsigned char>(each);
        return (byte < ' ' && each != '\n' && each != '\t') || byte == 0x7F;
    });
    return Property::ofText(name, text);
}

Property personLine(const char* name, const Person& person) {
    return mapping::personProperty(name, mapping::printable(person.address),
                                   mapping::printable(person.name));
}

/// Leaves out rooms that this site does not have, which would otherwise become visitors.
void addAttendees(const service::Transaction& tx, const Entry& entry,
                  std::optional<mapping::Role> companions, Component& event) {
    std::set<std::string> seen;
    for (const Attendee& each : entry.attendees) {
        const std::string address = ical::lower(each.person.address);
        if (!config::isValidAddress(address) || !seen.insert(address).second) continue;
        const mapping::Party party = service::recogniseEvenFormer(tx, address);
        const config::Resource* resource =
            party.isResource() ? tx.config.resource(party.id) : nullptr;
        if (resource != nullptr && service::isConnected(*resource) &&
            resource->role != companions) {
            continue;
        }
        if (each.isResource && !party.isResource()) continue;
        if (party.role == mapping::Role::Visitor && address == entry.organizer.address) continue;
        Property line = personLine("ATTENDEE", {party.address, each.person.name});
        if (each.hasDeclined && !party.isResource()) line.setParameter("PARTSTAT", "DECLINED");
        event.properties.push_back(std::move(line));
    }
}

Component componentOf(const service::Transaction& tx, const Entry& entry, const Entry& main,
                      const config::Resource& room, std::optional<mapping::Role> companions) {
    Component event{"VEVENT", {textLine("UID", main.uid), {"DTSTAMP", ical::toString(tx.now)}}};
    event.properties.insert(event.properties.end(), entry.times.begin(), entry.times.end());
    event.set(textLine("SUMMARY", entry.title));
    if (!ical::trim(entry.description).empty()) {
        event.set(textLine("DESCRIPTION", entry.description));
    }
    if (entry.isPrivate || main.isPrivate) event.set({"CLASS", "PRIVATE"});
    if (!main.organizer.address.empty()) event.set(personLine("ORGANIZER", main.organizer));
    if (!entry.isDirect) addAttendees(tx, entry, companions, event);
    if (mapping::attendee(event, room.email) == nullptr) {
        event.properties.push_back(mapping::personProperty("ATTENDEE", room.email, room.name));
    }
    return event;
}

/// Makes the entry say who organizes it, and whether it takes the room.
void normalise(Entry& entry, const config::Resource& room, bool isMirrored) {
    entry.organizer.address = ical::lower(entry.organizer.address);
    if (entry.isDirect) entry.organizer = {room.email, room.name};
    if (entry.uid.empty()) entry.uid = entry.id;
    const bool isTurnedDown = isMirrored && entry.response == Response::Declined;
    if (isTurnedDown || (entry.isDirect && entry.isFree)) entry.isCancelled = true;
}

/// Connected resources of the kind `companions` are kept.
ical::Object writtenEvent(const service::Transaction& tx, const Meeting& meeting,
                          const config::Resource& room, std::optional<mapping::Role> companions) {
    const Entry& main = meeting.main();
    Component calendar = ical::newCalendar();
    std::set<std::string> written;
    for (const Entry& each : meeting.entries) {
        const Property* date = recurrenceIdOf(each);
        if (!each.isCancelled && written.insert(date != nullptr ? date->value() : "").second) {
            calendar.children.push_back(componentOf(tx, each, main, room, companions));
        }
    }
    for (const Entry& each : meeting.entries) {
        const Property* date = recurrenceIdOf(each);
        if (date == nullptr || isDate(main) || written.contains(date->value())) continue;
        calendar.children.front().properties.emplace_back("EXDATE", date->value(),
                                                          date->parameters());
    }
    ical::Object event(std::move(calendar), tx.config.zone(), tx.config.limits());
    ical::requireSize(event.text().size(), tx.config.limits());
    return event;
}

}  // namespace

bool isDate(const Entry& entry) {
    return recurrenceIdOf(entry) != nullptr;
}

const Entry& Meeting::main() const {
    return *std::find_if(entries.begin(), entries.end(), std::not_fn(&Entry::isCancelled));
}

std::string Meeting::ids() const {
    std::vector<std::string> ids;
    for (const Entry& each : entries) {
        if (!each.isCancelled && (!isDate(each) || isDate(main()))) ids.push_back(each.id);
    }
    return mapping::joined(ids, "\n");
}

std::string Meeting::digest() const {
    std::set<std::string> parts;
    for (const Entry& entry : entries) {
        // The room's own answer is no change, unless it takes a date away.
        std::string text = fmt::format("{}\n{}\n{}\n{} {} {}\n", entry.id, entry.title,
                                       entry.description, entry.isCancelled, entry.isPrivate,
                                       isDate(entry) && entry.response == Response::Declined);
        for (const Property& each : entry.times) each.write(text);
        for (const Attendee& each : entry.attendees) {
            text.append(each.person.address)
                .append(each.hasDeclined && !each.isResource ? "-" : "+");
        }
        parts.insert(ical::stableHash(text));
    }
    return ical::stableHash(mapping::joined({parts.begin(), parts.end()}, ""));
}

Meetings meetingsAmong(std::vector<Entry> entries, const service::SiteConfig& config,
                       const config::Resource& room) {
    std::stable_sort(entries.begin(), entries.end(),
                     [](const Entry& a, const Entry& b) { return a.created < b.created; });
    Meetings meetings;
    std::map<std::string, std::size_t> places;
    for (Entry& each : entries) {
        normalise(each, room, service::isOnlyMirrored(config, room));
        std::string key = ical::stableHash(fmt::format("{} {}", each.organizer.address, each.uid));
        if (each.isCancelled) meetings.cancelled.insert(key);
        if (each.isCancelled && !isDate(each)) continue;
        const auto [place, isNew] = places.try_emplace(key, meetings.live.size());
        if (isNew) meetings.live.push_back({std::move(key), {}});
        meetings.live[place->second].entries.push_back(std::move(each));
    }
    std::erase_if(meetings.live, [](const Meeting& each) {
        return std::all_of(each.entries.begin(), each.entries.end(),
                           std::mem_fn(&Entry::isCancelled));
    });
    for (Meeting& each : meetings.live) {
        std::stable_partition(each.entries.begin(), each.entries.end(), std::not_fn(isDate));
        meetings.cancelled.erase(each.key);
    }
    return meetings;
}

ical::Object eventOf(const service::Transaction& tx, const Meeting& meeting,
                     const config::Resource& room) {
    return writtenEvent(tx, meeting, room, {});
}

ical::Object eventWithCompanions(const service::Transaction& tx, const Meeting& meeting,
                                 const config::Resource& room) {
    return writtenEvent(tx, meeting, room, room.role);
}

ical::Period windowAt(ical::Instant now) {
    const ical::Instant today = std::chrono::floor<ical::Days>(now);
    return {today - ical::Days(1), today + ical::Days(366)};
}

std::optional<ical::Instant> dateOf(const Entry& entry, const ical::Object& event,
                                    const ical::ZonePtr& zone) {
    const Property* date = recurrenceIdOf(entry);
    if (date == nullptr) return {};
    return ical::InstanceNames(&event.calendar(), zone).of({"VEVENT", {*date}}, event.calendar());
}

}  // namespace caviar::workspace
