#include "caldav/calendar_data.h"

#include <algorithm>

#include "caldav/error.h"
#include "caldav/filter.h"
#include "caldav/time_range.h"
#include "mapping/ical/instances.h"
#include "mapping/ical/text.h"

namespace caviar::caldav {
namespace {

constexpr std::size_t largestExpansion = std::size_t{64} << 20U;

const Element* named(const Element& parent, std::string_view local, std::string_view name) {
    for (const Element& each : parent.children) {
        if (each.name() == cal(local) &&
            ical::sameLetters(each.attribute("name").value_or(""), name)) {
            return &each;
        }
    }
    return nullptr;
}

/// A comp element that lists nothing stands for the whole component.
void select(ical::Component& component, const Element& selection) {
    if (selection.children.empty()) return;
    if (selection.child(cal("allprop")) == nullptr) {
        component.removeIf([&](const ical::Property& each) {
            return named(selection, "prop", each.name()) == nullptr;
        });
        for (ical::Property& each : component.properties) {
            if (named(selection, "prop", each.name())->attribute("novalue") == "yes") {
                each.setValue("");
            }
        }
    }
    if (selection.child(cal("allcomp")) != nullptr) return;
    std::erase_if(component.children, [&](const ical::Component& each) {
        return named(selection, "comp", each.name) == nullptr;
    });
    for (ical::Component& each : component.children) {
        select(each, *named(selection, "comp", each.name));
    }
}

ical::Component expanded(const ical::Object& object, ical::Period range,
                         const ical::ZonePtr& floating, std::size_t most) {
    ical::Component result{"VCALENDAR", object.calendar().properties};
    const ical::Timeline& timeline = object.timeline();
    if (!timeline.recurring && timeline.listed.empty()) {
        result.children.push_back(object.mainEntry());  // It has no time.
    }
    const std::size_t affordable = largestExpansion / object.mainEntry().toString().size();
    for (const ical::Occurrence& each : timeline.recurring
                                            ? timeline.meeting(range, std::min(most, affordable))
                                            : timeline.listed) {
        result.children.push_back(ical::expandedInstance(each, object, floating));
    }
    return result;
}

/// The master, and the overrides that lie in the range now or did before they were moved.
ical::Component limited(const ical::Object& object, ical::Period range,
                        const ical::ZonePtr& floating) {
    ical::MomentReader moments(object.calendar(), floating);
    std::set<const ical::Component*> kept = entriesIn(object, range, moments);
    for (const ical::Occurrence& each : object.timeline().listed) {
        if (ical::Period{each.id, each.id + (each.period.end - each.period.begin)}.meets(range)) {
            kept.insert(each.entry);
        }
    }
    ical::Component result{"VCALENDAR", object.calendar().properties};
    for (const ical::Component& child : object.calendar().children) {
        if (!ical::isSingleOverride(child) || kept.contains(&child)) {
            result.children.push_back(child);
        }
    }
    return result;
}

}  // namespace

DataRequest::DataRequest(const Element& element) : selection_(element.child(cal("comp"))) {
    if (element.attribute("content-type").value_or("text/calendar") != "text/calendar" ||
        element.attribute("version").value_or("2.0") != "2.0") {
        fail(403, "Calendar data is offered as text/calendar 2.0 only.",
             cal("supported-calendar-data"));
    }
    requireFewOccurrencesFilter(element);
    if (const Element* expand = element.child(cal("expand"))) expand_ = readTimeRange(*expand);
    if (const Element* limit = element.child(cal("limit-recurrence-set"))) {
        limit_ = readTimeRange(*limit);
    }
}

std::string DataRequest::apply(std::string data, const ical::ZonePtr& floating,
                               std::size_t mostInstances) const {
    if (selection_ == nullptr && !expand_ && !limit_) return data;
    const auto object = ical::Object::stored(data, floating);
    ical::Component result =
        expand_ ? expanded(object, *expand_, floating, mostInstances)
                : (limit_ ? limited(object, *limit_, floating) : object.calendar());
    if (selection_ != nullptr) select(result, *selection_);
    return result.toString();
}

}  // namespace caviar::caldav
