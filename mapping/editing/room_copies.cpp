#include "mapping/editing/room_copies.h"

#include <algorithm>
#include <set>

#include "mapping/ical/bundle.h"
#include "mapping/ical/instances.h"
#include "mapping/model/comparison.h"
#include "mapping/model/entry.h"

namespace caviar::mapping {
namespace {

using ical::Component;

constexpr const char* addedRoomName = "X-CAVIAR-ADDED-ROOM";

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

/// Lists one room in the entries of an event, with an override for each date on which the room
/// departs from the series.
class RoomAddition {
public:
    RoomAddition(const ical::Object& event, const RoomCopy& copy, const Departure& departure,
                 const ical::ZonePtr& floating)
        : event_(event),
          copy_(copy),
          departure_(departure),
          floating_(floating),
          plain_(plainSeriesOf(copy.event, floating)),
          follows_(plain_ && (departure.isLater || !sharesAnyDate())),
          inSeries_(plain_ && !isCancelled(copy.event.mainEntry()) &&
                    (follows_ || event.timeline().endless.empty() ||
                     !copy.event.timeline().endless.empty())) {}

    Component run() const {
        Component meeting = event_.calendar();
        const ical::InstanceNames names(&event_.calendar(), floating_);
        for (Component* entry : meeting.entries()) {
            const bool single = ical::isSingleOverride(*entry);
            const bool wanted = single ? has(names.of(*entry, meeting).value()) : inSeries_;
            if (wanted) list(*entry);
        }
        if (!event_.timeline().recurring) return meeting;
        for (const ical::Instant id : datesToCompare()) {
            if (auto entry = overrideOn(id)) meeting.children.push_back(std::move(*entry));
        }
        return meeting;
    }

private:
    bool sharesAnyDate() const {
        if (!event_.timeline().endless.empty() && !plain_->timeline().endless.empty()) return false;
        const std::vector<ical::Occurrence>& own = copy_.event.timeline().listed;
        return std::any_of(own.begin(), own.end(), [&](const ical::Occurrence& each) {
            return ical::occurrenceWithId(event_.timeline(), each.id).has_value();
        });
    }

    bool has(ical::Instant id) const {
        const auto own = ical::occurrenceWithId(copy_.event.timeline(), id);
        if (own) return !isCancelled(*own->entry);
        return follows_ && inSeries_ && !ical::occurrenceWithId(plain_->timeline(), id);
    }

    bool hasRival(const Component& entry) const {
        return std::any_of(
            departure_.rivals.begin(), departure_.rivals.end(),
            [&](const std::string& each) { return attendee(entry, each) != nullptr; });
    }

    void list(Component& entry) const {
        if (!hasRival(entry)) listIn(entry, copy_.room);
    }

    std::set<ical::Instant> datesToCompare() const {
        std::set<ical::Instant> ids = exceptionsIn(copy_.event, plain_);
        if (inSeries_ && follows_) return ids;
        for (const ical::Occurrence& each : (inSeries_ ? event_ : copy_.event).timeline().listed) {
            ids.insert(each.id);
        }
        return ids;
    }

    /// Empty if the date has an override already, or needs none.
    std::optional<Component> overrideOn(ical::Instant id) const {
        if (has(id) == inSeries_) return {};
        const auto date = ical::occurrenceWithId(event_.timeline(), id);
        if (!date || ical::isSingleOverride(*date->entry) || hasRival(*date->entry)) return {};
        Component entry = ical::overrideFor(*date, event_.calendar(), floating_);
        inSeries_ ? removeAttendee(entry, copy_.room.address) : list(entry);
        return entry;
    }

    const ical::Object& event_;
    const RoomCopy& copy_;
    const Departure& departure_;
    const ical::ZonePtr& floating_;
    std::optional<ical::Object> plain_;
    bool follows_;   ///< The room also gets the dates that its own series never had.
    bool inSeries_;  ///< The series lists the room, and not only single dates.
};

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

Component withRoomAdded(const ical::Object& event, const RoomCopy& copy, const Departure& departure,
                        const ical::ZonePtr& floating) {
    Component meeting = RoomAddition(event, copy, departure, floating).run();
    const std::string& address = copy.room.address;
    if (!isListed(meeting, address) || addedRoomsOf(meeting).contains(address)) return meeting;
    for (Component* entry : meeting.entries()) {
        entry->properties.push_back(ical::Property::ofText(addedRoomName, address));
    }
    return meeting;
}

std::set<std::string> addedRoomsOf(const Component& calendar) {
    std::set<std::string> addresses;
    for (const Component* entry : calendar.entries()) {
        for (const ical::Property* line : entry->all(addedRoomName)) addresses.insert(line->text());
    }
    return addresses;
}

void forgetAddedRooms(Component& calendar) {
    for (Component* entry : calendar.entries()) entry->remove(addedRoomName);
}

RoomCopy copyFor(const Party& room, const ical::Object& event, const ical::ZonePtr& floating) {
    const auto isWithout = [&](const Component& each) {
        return each.isEntry() && attendee(each, room.address) == nullptr;
    };
    Component calendar = event.calendar();
    if (isWithout(event.mainEntry())) std::erase_if(calendar.children, isWithout);
    for (Component* entry : calendar.entries()) {
        if (isWithout(*entry)) entry->set({"STATUS", "CANCELLED"});
    }
    return {room, {std::move(calendar), floating, ical::noLimits}};
}

void listResource(Component& calendar, const Party& resource) {
    for (Component* entry : calendar.entries()) listIn(*entry, resource);
}

}  // namespace caviar::mapping
