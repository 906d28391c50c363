#include "mapping/model/alarms.h"

#include <algorithm>
#include <map>
#include <set>

namespace caviar::mapping {
namespace {

bool isAcknowledgement(const ical::Property& property) {
    return property.name() == "X-MOZ-LASTACK" || property.name().starts_with("X-MOZ-SNOOZE-TIME") ||
           property.name() == "ACKNOWLEDGED";
}

bool isAlarm(const ical::Component& component) {
    return component.name == "VALARM";
}

void collectAcknowledgements(const ical::Component& component, std::set<std::string>& found) {
    for (const ical::Property& property : component.properties) {
        if (isAcknowledgement(property)) found.insert(property.unfolded());
    }
    for (const ical::Component& child : component.children) collectAcknowledgements(child, found);
}

}  // namespace

void copyAlarms(const ical::Component& from, ical::Component& to) {
    std::copy_if(from.properties.begin(), from.properties.end(), std::back_inserter(to.properties),
                 isAcknowledgement);
    std::copy_if(from.children.begin(), from.children.end(), std::back_inserter(to.children),
                 isAlarm);
}

bool hasAlarms(const ical::Component& calendar) {
    const std::vector<const ical::Component*> entries = calendar.entries();
    return std::any_of(entries.begin(), entries.end(), [](const ical::Component* entry) {
        return std::any_of(entry->children.begin(), entry->children.end(), isAlarm) ||
               std::any_of(entry->properties.begin(), entry->properties.end(), isAcknowledgement);
    });
}

ical::Component takeAlarms(ical::Component& calendar) {
    ical::Component alarms{"VCALENDAR"};
    for (ical::Component* entry : calendar.entries()) {
        ical::Component& own = alarms.children.emplace_back(ical::Component{entry->name});
        if (const ical::Property* id = entry->find("RECURRENCE-ID")) own.set(*id);
        copyAlarms(*entry, own);
        entry->removeIf(isAcknowledgement);
        entry->removeChildren("VALARM");
    }
    return alarms;
}

void putAlarms(ical::Component& calendar, const ical::Component& alarms) {
    std::map<std::string, const ical::Component*> byId;
    for (const ical::Component& each : alarms.children) {
        byId.emplace(each.text("RECURRENCE-ID"), &each);
    }
    for (ical::Component* entry : calendar.entries()) {
        auto own = byId.find(entry->text("RECURRENCE-ID"));
        if (own == byId.end()) own = byId.find("");
        if (own != byId.end()) copyAlarms(*own->second, *entry);
    }
}

ical::Component withAlarmsOf(ical::Component source, ical::Component calendar) {
    takeAlarms(calendar);
    putAlarms(calendar, takeAlarms(source));
    return calendar;
}

bool acknowledgesAlarm(const ical::Component& before, const ical::Component& after) {
    std::set<std::string> earlier;
    std::set<std::string> later;
    collectAcknowledgements(before, earlier);
    collectAcknowledgements(after, later);
    return !std::includes(earlier.begin(), earlier.end(), later.begin(), later.end());
}

}  // namespace caviar::mapping
