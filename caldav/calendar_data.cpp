#include "caldav/calendar_data.h"

#include <algorithm>

#include "caldav/error.h"
#include "caldav/filter.h"
#include "caldav/time_range.h"
#include "mapping/ical/bundle.h"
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

void forEachInstance(const ical::Object& object, ical::Period range, const ical::ZonePtr& floating,
                     std::size_t most, const std::function<void(ical::Component)>& visit) {
    const ical::Timeline& timeline = object.timeline();
    if (!timeline.recurring && timeline.listed.empty()) {
        visit(object.mainEntry());  // It has no time.
    }
    const std::size_t affordable = largestExpansion / object.mainEntry().toString().size();
    for (const ical::Occurrence& each : timeline.recurring
                                            ? timeline.meeting(range, std::min(most, affordable))
                                            : timeline.listed) {
        visit(ical::expandedInstance(each, object, floating));
    }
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

void DataRequest::write(const ical::Object& object, const ical::ZonePtr& floating,
                        std::size_t mostInstances, const Output& output) const {
    if (!expand_) {
        return output(textOf(limit_ ? limited(object, *limit_, floating) : object.calendar()));
    }
    const std::string frame = textOf({"VCALENDAR", object.calendar().properties});
    output(std::string_view(frame).substr(0, frame.rfind(ical::Bundle::closing)));
    forEachInstance(object, *expand_, floating, mostInstances, [&](ical::Component instance) {
        ical::Component calendar{"VCALENDAR"};
        calendar.children.push_back(std::move(instance));
        if (selection_ != nullptr) select(calendar, *selection_);
        for (const ical::Component& each : calendar.children) output(each.toString());
    });
    output(ical::Bundle::closing);
}

std::string DataRequest::textOf(ical::Component calendar) const {
    if (selection_ != nullptr) select(calendar, *selection_);
    return calendar.toString();
}

}  // namespace caviar::caldav
