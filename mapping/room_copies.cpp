#include "mapping/room_copies.h"

#include <algorithm>
#include <set>

#include "mapping/comparison.h"
#include "mapping/entry.h"
#include "mapping/ical/bundle.h"
#include "mapping/ical/instances.h"

namespace caviar::mapping {
namespace {

using ical::Component;

void listIn(Component& entry, const Party& resource) {
    if (attendee(entry, resource.address) != nullptr) return;
    entry.properties.push_back(personProperty("ATTENDEE", resource.address, resource.name));
}

/// A series with no date excluded or changed. Empty if the event is only single dates.
std::optional<ical::Object> plainSeriesOf(const ical::Object& event,
                                          const ical::ZonePtr& floating) {
    const Component* master = ical::masterOf(event.calendar());
    if (master == nullptr) return {};
    Component calendar = ical::alone(*master, event.calendar());
    calendar.children.back().remove("EXDATE");
    return ical::Object(std::move(calendar), floating, ical::noLimits);
}

/// The dates on which a copy departs from the plain series.
std::set<ical::Instant> exceptionsIn(const ical::Object& copy,
                                     const std::optional<ical::Object>& plain) {
    std::set<ical::Instant> ids;
    if (plain && ical::masterOf(copy.calendar()) != nullptr) {
        for (const ical::Occurrence& each : plain->timeline().listed) ids.insert(each.id);
    }
    for (const ical::Occurrence& each : copy.timeline().listed) {
        if (each.entry->find("RECURRENCE-ID") == nullptr) {
            ids.erase(each.id);
        } else {
            ids.insert(each.id);
        }
    }
    for (const ical::EndlessPart& part : copy.timeline().endless) {
        ids.insert(part.skipped.begin(), part.skipped.end());
    }
    return ids;
}

/// The date as an override for the rooms that have it; empty if none has.
std::optional<Component> overrideAt(ical::Instant id, const std::vector<RoomCopy>& copies,
                                    const ical::ZonePtr& floating) {
    std::optional<Component> entry;
    std::vector<const Party*> without;
    for (const RoomCopy& each : copies) {
        const auto own = ical::occurrenceWithId(each.event.timeline(), id);
        if (!own || isCancelled(*own->entry)) {
            without.push_back(&each.room);
            continue;
        }
        if (!entry) entry = ical::overrideFor(*own, each.event.calendar(), floating);
        listIn(*entry, each.room);
    }
    for (const Party* room : without) {
        if (entry) removeAttendee(*entry, room->address);
    }
    return entry;
}

Component withOwnDates(std::vector<RoomCopy> copies, const ical::ZonePtr& floating) {
    const ical::Object first = copies.front().event;
    const std::optional<ical::Object> plain = plainSeriesOf(first, floating);
    Component meeting = plain.value_or(first).calendar();
    if (!plain) std::erase_if(meeting.children, [](const auto& each) { return each.isEntry(); });
    Component overrides = ical::newCalendar();
    std::set<ical::Instant> ids;
    for (RoomCopy& each : copies) {
        const std::optional<ical::Object> own = plainSeriesOf(each.event, floating);
        if (own && timesDigest(*own) != timesDigest(plain.value())) each.event = first;
        if (own) listResource(meeting, each.room);
        ids.merge(exceptionsIn(each.event, plain));
        for (const Component& zone : each.event.calendar().children) {
            if (zone.name == "VTIMEZONE") {
                overrides = ical::withOverrides(std::move(overrides), {"VCALENDAR", {}, {zone}});
            }
        }
    }
    for (const ical::Instant id : ids) {
        if (std::optional<Component> entry = overrideAt(id, copies, floating)) {
            overrides.children.push_back(std::move(*entry));
        } else if (plain) {
            const ical::Property& start = *plain->mainEntry().find("DTSTART");
            meeting.children.back().properties.push_back(
                ical::timeLike("EXDATE", id, start, plain->calendar(), floating));
        }
    }
    return ical::withOverrides(std::move(meeting), overrides);
}

}  // namespace

Component asOneMeeting(const std::vector<RoomCopy>& copies, const ical::ZonePtr& floating) {
    const std::string times = timesDigest(copies.front().event);
    if (std::any_of(copies.begin() + 1, copies.end(),
                    [&](const RoomCopy& each) { return timesDigest(each.event) != times; })) {
        return withOwnDates(copies, floating);
    }
    Component meeting = copies.front().event.calendar();
    for (const RoomCopy& each : copies) listResource(meeting, each.room);
    return meeting;
}

void listResource(Component& calendar, const Party& resource) {
    for (Component* entry : calendar.entries()) listIn(*entry, resource);
}

}  // namespace caviar::mapping
