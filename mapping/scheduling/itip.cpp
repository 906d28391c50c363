#include "mapping/scheduling/itip.h"

#include <algorithm>

#include "mapping/ical/instances.h"
#include "mapping/model/alarms.h"
#include "mapping/model/entry.h"
#include "mapping/privacy/privacy.h"
#include "mapping/scheduling/marks.h"

namespace caviar::mapping {
namespace {

/// A cancelled entry with only its times, for an entry that other instances depend on.
ical::Component cancelledStub(const ical::Component& entry) {
    ical::Component stub = timesOnly(entry);
    stub.set({"STATUS", "CANCELLED"});
    return stub;
}

void removeSchedulingParameters(ical::Property& line) {
    for (const auto* name : {"SCHEDULE-STATUS", "SCHEDULE-AGENT", "SCHEDULE-FORCE-SEND",
                             refusedName, unlistedParameter}) {
        line.removeParameter(name);
    }
}

}  // namespace

bool isScheduledByServer(const ical::Property& person) {
    return !person.parameter("SCHEDULE-AGENT") || person.has("SCHEDULE-AGENT", "SERVER");
}

bool wasDelivered(const ical::Property& person) {
    return person.has("SCHEDULE-STATUS", status::delivered) ||
           person.has("SCHEDULE-STATUS", status::answered);
}

ical::Component forOthers(ical::Component calendar) {
    takeAlarms(calendar);
    hideMarks(calendar);
    for (ical::Component* entry : calendar.entries()) {
        entry->removeIf([](const ical::Property& each) {
            return each.name().starts_with("X-MOZ-") || each.name().starts_with("X-CAVIAR-");
        });
        for (ical::Property& each : entry->properties) {
            if (each.name() != "ATTENDEE") removeSchedulingParameters(each);
        }
    }
    editAttendees(calendar, removeSchedulingParameters);
    return calendar;
}

ical::Component forOrganizer(ical::Component copy, const ical::Component& original) {
    copy = withAlarmsOf(original, std::move(copy));
    const ical::Component& own = *original.entries().front();
    for (ical::Component* entry : copy.entries()) {
        for (ical::Property& line : entry->properties) {
            const ical::Property* before =
                line.name() == "ATTENDEE" ? attendee(own, addressOf(line)) : nullptr;
            const auto agent =
                before != nullptr ? before->parameter("SCHEDULE-AGENT") : std::nullopt;
            if (agent) line.setParameter("SCHEDULE-AGENT", *agent);
        }
    }
    return copy;
}

std::optional<ical::Component> partOf(
    const ical::Component& calendar, const std::function<bool(const ical::Component&)>& takesPart) {
    const std::vector<const ical::Component*> entries = calendar.entries();
    std::set<const ical::Component*> kept;
    std::copy_if(entries.begin(), entries.end(), std::inserter(kept, kept.end()),
                 [&](const ical::Component* each) { return takesPart(*each); });
    if (kept.empty()) return {};
    const bool wholeSeries = std::any_of(kept.begin(), kept.end(), [](const ical::Component* each) {
        return !ical::isSingleOverride(*each);
    });

    ical::Component part{calendar.name, calendar.properties};
    std::vector<ical::Property> exclusions;
    for (const ical::Component& child : calendar.children) {
        if (!child.isEntry() || kept.contains(&child)) {
            part.children.push_back(child);
        } else if (wholeSeries && ical::isSingleOverride(child)) {
            const ical::Property& id = *child.find("RECURRENCE-ID");
            exclusions.emplace_back("EXDATE", id.value(), id.parameters());
        } else if (wholeSeries) {
            part.children.push_back(cancelledStub(child));
        }
    }
    const ical::Component* master = ical::masterOf(calendar);
    for (ical::Component* entry : part.entries()) {
        if (master != nullptr && isPrivate(*master) && !isPrivate(*entry)) {
            entry->set({"CLASS", "PRIVATE"});
        }
        if (entry->find("RECURRENCE-ID") == nullptr) {
            entry->properties.insert(entry->properties.end(), exclusions.begin(), exclusions.end());
        }
    }
    return part;
}

ical::Component messageOf(ical::Component calendar, std::string_view method, ical::Instant now) {
    calendar.set({"METHOD", std::string(method)});
    for (ical::Component* entry : calendar.entries()) entry->set({"DTSTAMP", ical::toString(now)});
    return calendar;
}

ical::Component cancelled(ical::Component calendar) {
    for (ical::Component* entry : calendar.entries()) {
        entry->set({"STATUS", "CANCELLED"});
        raiseSequence(*entry);
    }
    return calendar;
}

ical::Component replyOf(const ical::Component& calendar, std::string_view address,
                        std::string_view comment, ical::Instant now) {
    ical::Component reply = ical::newCalendar();
    for (const ical::Component& child : calendar.children) {
        if (child.name == "VTIMEZONE") reply.children.push_back(child);
        const ical::Property* own = child.isEntry() ? attendee(child, address) : nullptr;
        if (own == nullptr) continue;
        ical::Component answer = timesOnly(child);
        for (const auto* name : {"SUMMARY", "CLASS", "ORGANIZER"}) {
            if (const ical::Property* same = child.find(name)) answer.set(*same);
        }
        answer.set(*own);
        if (!comment.empty()) answer.set(ical::Property::ofText("COMMENT", comment));
        const bool rejected = own->has("SCHEDULE-STATUS", status::rejected);
        for (const auto* name : {"SCHEDULE-STATUS", "SCHEDULE-AGENT"}) {
            answer.find("ATTENDEE")->removeParameter(name);
        }
        answer.set({"REQUEST-STATUS", rejected ? "5.3;Not invited" : "2.0;Success"});
        reply.children.push_back(std::move(answer));
    }
    hideMarks(reply);
    return messageOf(std::move(reply), "REPLY", now);
}

}  // namespace caviar::mapping
