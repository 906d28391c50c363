#include "mapping/editing/edits.h"

#include "mapping/ical/error.h"
#include "mapping/ical/instances.h"
#include "mapping/ical/system_zone.h"
#include "mapping/ical/text.h"
#include "mapping/model/entry.h"

namespace caviar::mapping {
namespace {

using ical::Component;
using ical::Property;

void revise(Component& entry, ical::Instant now) {
    raiseSequence(entry);
    entry.set({"DTSTAMP", ical::toString(now)});
}

bool isMidnight(ical::Instant time, const ical::Zone& zone) {
    return zone.toWall(time) == ical::dayOf(zone.toWall(time));
}

}  // namespace

Component eventFrom(const Draft& draft, const ical::ZonePtr& zone, ical::Instant now) {
    Component calendar = ical::newCalendar();
    Component entry{"VEVENT",
                    {{"UID", draft.uid},
                     {"DTSTAMP", ical::toString(now)},
                     Property::ofText("SUMMARY", draft.title)}};
    Property like("DTSTART", draft.wholeDays ? "20000101" : "20000101T000000");
    if (!draft.wholeDays) like.setParameter("TZID", zone->text());
    ical::setTimes(entry, draft.time, like, calendar, zone);
    if (!draft.description.empty()) entry.set(Property::ofText("DESCRIPTION", draft.description));
    if (draft.isPrivate) entry.set({"CLASS", "PRIVATE"});
    if (draft.wholeDays) entry.set({"TRANSP", "TRANSPARENT"});
    if (!draft.rule.empty()) entry.set({"RRULE", draft.rule});
    if (!draft.organizer.address.empty()) {
        entry.set(personProperty("ORGANIZER", draft.organizer.address, draft.organizer.name));
    }
    for (const Party& each : draft.invited) {
        Property& line =
            entry.properties.emplace_back(personProperty("ATTENDEE", each.address, each.name));
        line.setParameter("PARTSTAT", "NEEDS-ACTION");
        if (each.isResource()) line.setParameter("CUTYPE", "RESOURCE");
    }
    if (auto definition =
            draft.wholeDays ? std::nullopt : ical::systemZoneDefinition(zone->text())) {
        calendar.children.push_back(std::move(*definition));
    }
    calendar.children.push_back(std::move(entry));
    return calendar;
}

Component withTimes(const ical::Object& event, const ical::Occurrence& occurrence,
                    ical::Period time, const ical::ZonePtr& floating, ical::Instant now,
                    const std::function<void(Component&)>& more) {
    Component calendar = event.calendar();
    const bool alone = !event.timeline().recurring || ical::isSingleOverride(*occurrence.entry);
    // A range's override already uses this RECURRENCE-ID, and applies to all later occurrences too.
    const ical::InstanceNames names(&event.calendar(), floating);
    if (!alone && names.of(*occurrence.entry, event.calendar()) == occurrence.id) {
        throw ical::Invalid(
            "This occurrence begins a change to all that follow. Change it in your calendar "
            "program.");
    }
    Component& entry =
        alone ? twinOf(occurrence.entry, event.calendar(), calendar)
              : calendar.children.emplace_back(overrideFor(occurrence, event.calendar(), floating));
    const Property* start = entry.find("DTSTART");
    const bool timed = start != nullptr && start->value().find_first_of("Tt") != std::string::npos;
    const bool days =
        start != nullptr && isMidnight(time.begin, *floating) && isMidnight(time.end, *floating);
    ical::setTimes(entry, time,
                   Property(timed || days ? *start : Property("DTSTART", ical::toString(now))),
                   event.calendar(), floating);
    revise(entry, now);
    if (more) more(entry);
    return calendar;
}

std::optional<Component> withoutOccurrence(const ical::Object& event,
                                           const ical::Occurrence& occurrence,
                                           const ical::ZonePtr& floating, ical::Instant now) {
    if (event.timeline().endless.empty() && event.timeline().listed.size() == 1) return {};
    Component calendar = event.calendar();
    if (const Component* master = ical::masterOf(event.calendar())) {
        Component& series = twinOf(master, event.calendar(), calendar);
        series.properties.push_back(ical::timeLike(
            "EXDATE", occurrence.id, *master->find("DTSTART"), event.calendar(), floating));
        revise(series, now);
    }
    if (ical::isSingleOverride(*occurrence.entry)) {
        calendar.children.erase(calendar.children.begin() +
                                (occurrence.entry - event.calendar().children.data()));
    }
    return calendar;
}

std::optional<Component> endedBefore(const ical::Object& event, ical::Instant time,
                                     const ical::ZonePtr& floating) {
    const Component* master = ical::masterOf(event.calendar());
    if (master == nullptr || master->all("RRULE").size() != 1 || master->find("RDATE") != nullptr) {
        return {};
    }
    std::optional<ical::Instant> last;
    event.timeline().forEach({ical::allTime.begin, time}, [&](const ical::Occurrence& each) {
        if (each.id < time) last = std::max(last.value_or(each.id), each.id);
        return true;
    });
    if (!last) return {};
    // RFC 5545, 3.3.10: UNTIL is a date or floating if DTSTART is, and otherwise in UTC.
    const Property& start = *master->find("DTSTART");
    std::string rule;
    for (const std::string_view part : ical::split(master->find("RRULE")->value(), ';')) {
        const std::string name = ical::upper(part.substr(0, 6));
        if (name != "COUNT=" && name != "UNTIL=") rule.append(part) += ';';
    }
    const bool zoned = start.parameter("TZID") && start.value().size() > 8;
    rule += "UNTIL=" +
            (zoned ? ical::toString(*last)
                   : ical::timeLike("UNTIL", *last, start, event.calendar(), floating).value());
    Component calendar = event.calendar();
    twinOf(master, event.calendar(), calendar).set({"RRULE", rule});
    const ical::InstanceNames names(&event.calendar(), floating);
    std::erase_if(calendar.children, [&](const Component& each) {
        return each.isEntry() && names.of(each, event.calendar()) > last;
    });
    return calendar;
}

std::optional<Singled> singleOut(const ical::Object& event,
                                 const std::vector<ical::Occurrence>& occurrences,
                                 const ical::ZonePtr& floating) {
    Singled singled{event.calendar(), {}};
    const ical::InstanceNames names(&event.calendar(), floating);
    for (const ical::Occurrence& each : occurrences) {
        const bool alone = ical::isSingleOverride(*each.entry);
        if (!alone && names.of(*each.entry, event.calendar()) == each.id) return {};
        const Component& entry = alone ? *each.entry
                                       : singled.calendar.children.emplace_back(
                                             overrideFor(each, event.calendar(), floating));
        singled.instances.push_back(entry.text("RECURRENCE-ID"));
    }
    return singled;
}

Component withStatus(Component calendar, const std::string& status) {
    for (Component* entry : calendar.entries()) {
        if (!isCancelled(*entry)) entry->set({"STATUS", status});
    }
    return calendar;
}

}  // namespace caviar::mapping
