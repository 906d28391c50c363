#include "mapping/editing/single_dates.h"

#include <algorithm>
#include <functional>
#include <map>

#include "mapping/ical/instances.h"
#include "mapping/ical/text.h"

namespace caviar::mapping {
namespace {

using ical::Component;

/// Limits the total text, so that a long description on many dates cannot make a feed huge.
constexpr std::size_t textOfAllDates = 1'000'000;

/// The event as its rules alone would have it. Without rules that is its first date.
Component byRulesAlone(Component calendar) {
    std::erase_if(calendar.children, ical::isSingleOverride);
    for (Component* entry : calendar.entries()) entry->remove("RDATE");
    return calendar;
}

Component singleEvent(const ical::Occurrence& occurrence, const ical::Object& event,
                      const ical::ZonePtr& floating, bool keepsUid) {
    Component single = ical::overrideFor(occurrence, event.calendar(), floating);
    single.remove("RECURRENCE-ID");
    if (!keepsUid) {
        single.set(
            ical::Property::ofText("UID", event.uid() + '-' + ical::toString(occurrence.id)));
    }
    const std::size_t most =
        std::max<std::size_t>(200, textOfAllDates / event.timeline().listed.size());
    for (const char* name : {"SUMMARY", "LOCATION", "DESCRIPTION"}) {
        if (single.text(name).size() <= most) continue;
        single.set(ical::Property::ofText(name, ical::shortened(single.text(name), most)));
    }
    return single;
}

Component asSingleEvents(const ical::Object& event, const ical::ZonePtr& floating) {
    Component result = event.calendar();
    std::erase_if(result.children, std::mem_fn(&Component::isEntry));
    const std::vector<ical::Occurrence>& all = event.timeline().listed;
    for (const ical::Occurrence& each : all) {
        result.children.push_back(singleEvent(each, event, floating, &each == &all.front()));
    }
    return result;
}

Component asRuleAndSingleEvents(const ical::Object& event, const ical::ZonePtr& floating) {
    Component result = byRulesAlone(event.calendar());
    const ical::Object ruled(result, floating, ical::noLimits);
    const ical::Timeline endless{{}, ruled.timeline().endless};
    std::map<ical::Instant, ical::Period> listed;
    for (const ical::Occurrence& each : ruled.timeline().listed) listed[each.id] = each.period;
    for (const ical::Occurrence& each : event.timeline().listed) {
        if (const auto same = occurrenceWithId(endless, each.id)) listed[each.id] = same->period;
        const auto byRule = listed.find(each.id);
        if (byRule == listed.end()) {
            result.children.push_back(singleEvent(each, event, floating, false));
        } else if (ical::isSingleOverride(*each.entry)) {
            result.children.push_back(*each.entry);
        } else if (byRule->second != each.period) {
            result.children.push_back(ical::overrideFor(each, event.calendar(), floating));
        }
    }
    return result;
}

}  // namespace

Component withoutRdates(Component calendar, const ical::ZonePtr& floating) {
    const auto has = [&](const char* name) {
        return anyEntry(calendar,
                        [&](const Component& each) { return each.find(name) != nullptr; });
    };
    if (!has("RDATE")) return calendar;
    const bool ruled = has("RRULE");
    const ical::Object event(std::move(calendar), floating, ical::noLimits);
    return ruled ? asRuleAndSingleEvents(event, floating) : asSingleEvents(event, floating);
}

}  // namespace caviar::mapping
