#include "mapping/privacy/privacy.h"

#include <algorithm>
#include <array>

#include "mapping/ical/timeline.h"
#include "mapping/model/entry.h"

namespace caviar::mapping {
namespace {

constexpr std::array<std::string_view, 13> timeProperties{
    "UID",   "DTSTAMP", "DTSTART",       "DTEND",    "DUE",    "DURATION", "RRULE",
    "RDATE", "EXDATE",  "RECURRENCE-ID", "SEQUENCE", "STATUS", "TRANSP"};

/// Keeps only the parameters about time, since any other could contain private text.
ical::Property withTimeParameters(const ical::Property& property) {
    std::vector<ical::Parameter> kept = property.parameters();
    std::erase_if(kept, [](const ical::Parameter& each) {
        return each.name != "TZID" && each.name != "VALUE" && each.name != "RANGE";
    });
    return {property.name(), property.value(), std::move(kept)};
}

}  // namespace

bool hasPrivateEntry(const ical::Component& calendar) {
    return anyEntry(calendar, isPrivate);
}

ical::Component timesOnly(const ical::Component& entry) {
    ical::Component bare{entry.name};
    for (const ical::Property& property : entry.properties) {
        if (std::find(timeProperties.begin(), timeProperties.end(), property.name()) !=
            timeProperties.end()) {
            bare.properties.push_back(withTimeParameters(property));
        }
    }
    return bare;
}

void mask(ical::Component& calendar, Mask which) {
    if (which == Mask::None || (which == Mask::Private && !hasPrivateEntry(calendar))) return;
    const ical::Component* master = ical::masterOf(calendar);
    const bool all = which == Mask::Everything || (master != nullptr && isPrivate(*master));
    calendar.properties = ical::newCalendar().properties;
    std::erase_if(calendar.children, [](const ical::Component& each) {
        return !each.isEntry() && each.name != "VTIMEZONE";
    });
    for (ical::Component* entry : calendar.entries()) {
        if (!all && !isPrivate(*entry)) continue;
        *entry = timesOnly(*entry);
        entry->set({"CLASS", "PRIVATE"});
        entry->set({"SUMMARY", "Busy"});
    }
}

void hideOtherPeople(ical::Component& calendar, const Party& visitor, const Roster& roster) {
    for (ical::Component* entry : calendar.entries()) {
        entry->removeIf([&](const ical::Property& line) {
            if (line.name() != "ATTENDEE" || addressOf(line) == visitor.address) return false;
            const Party* party = roster.find(addressOf(line));
            return party == nullptr || !party->isResource();
        });
    }
}

}  // namespace caviar::mapping
