#include "mapping/publishing/publishing.h"

#include <algorithm>
#include <array>

#include "mapping/ical/instances.h"
#include "mapping/ical/moment.h"
#include "mapping/ical/parser.h"
#include "mapping/ical/system_zone.h"
#include "mapping/ical/text.h"
#include "mapping/model/entry.h"
#include "mapping/scheduling/itip.h"
#include "mapping/scheduling/marks.h"

namespace caviar::mapping {
namespace {

using ical::Component;
using ical::Property;

constexpr std::array<std::string_view, 5> timeNames{"DTSTART", "DTEND", "RECURRENCE-ID", "RDATE",
                                                    "EXDATE"};
constexpr std::array<std::string_view, 7> textNames{"UID",    "SUMMARY", "LOCATION", "DESCRIPTION",
                                                    "STATUS", "CLASS",   "TRANSP"};

template <class Names>
bool among(const Names& names, std::string_view name) {
    return std::find(names.begin(), names.end(), name) != names.end();
}

/// Gives each zone a name that readers know, and collects the zones that only the event defines.
class Zones {
public:
    Zones(const Component& calendar, const ical::ZonePtr& floating)
        : moments_(calendar, floating) {}

    std::string nameOf(const std::string& tzid) {
        const std::string& text = moments_.zone(tzid)->text();
        if (!text.starts_with("BEGIN:")) return text;
        const std::string name =
            ical::unescapeText(tzid) + (ical::systemZone(tzid) ? " (own)" : "");
        if (!own_.contains(name)) {
            own_[name] = ical::parsePart(text);
            own_[name].set(Property::ofText("TZID", name));
        }
        return own_.find(name)->first;
    }

    void addTo(Component& calendar) const {
        for (const auto& [name, definition] : own_) calendar.children.push_back(definition);
    }

private:
    ical::MomentReader moments_;
    std::map<std::string, Component> own_;
};

Property normalTime(const Property& property, const std::string& floating, Zones& zones) {
    std::string values;
    for (const std::string_view each : ical::split(property.value(), ',')) {
        values.append(values.empty() ? "" : ",").append(ical::upper(each));
    }
    Property time(property.name(), values);
    const auto first = ical::parseDateTime(values.substr(0, values.find_first_of(",/")))
                           .value_or(ical::DateTime{});
    if (first.isDate()) time.setParameter("VALUE", "DATE");
    if (values.find('/') != std::string::npos) time.setParameter("VALUE", "PERIOD");
    if (const auto range = property.parameter("RANGE")) time.setParameter("RANGE", *range);
    if (first.form != ical::DateTime::Form::Local) return time;
    const std::string tzid = property.parameter("TZID").value_or("");
    time.setParameter("TZID", zones.nameOf(tzid.empty() ? floating : tzid));
    return time;
}

Component normalEntry(const Component& entry, const ical::ZonePtr& floating, ical::Instant modified,
                      Zones& zones) {
    Component normal{
        entry.name,
        {{"DTSTAMP", ical::toString(modified)}, {"SEQUENCE", std::to_string(sequenceOf(entry))}}};
    // A floating exception is in the zone of its series.
    const Property* start = entry.find("DTSTART");
    std::string seriesZone = start != nullptr ? start->parameter("TZID").value_or("") : "";
    if (seriesZone.empty()) seriesZone = floating->text();
    std::set<std::string> rules;
    for (const Property& each : entry.properties) {
        if (ical::trim(each.value()).empty()) continue;
        std::string plain = ical::upper(each.value());
        std::erase(plain, ' ');
        // An override's own rules and dates mean nothing, and were never checked.
        if (ical::isSingleOverride(entry) &&
            (each.name() == "RRULE" || each.name().ends_with("DATE"))) {
            continue;
        }
        if (among(timeNames, each.name())) {
            normal.properties.push_back(
                normalTime(each, each.name() == "DTEND" ? floating->text() : seriesZone, zones));
        } else if (among(textNames, each.name())) {
            normal.set(Property::ofText(each.name(), ical::trim(each.text())));
        } else if (each.name() == "ORGANIZER" && !addressOf(each).empty()) {
            normal.set(
                personProperty("ORGANIZER", addressOf(each), each.parameter("CN").value_or("")));
        } else if ((each.name() == "RRULE" && rules.insert(plain).second) ||
                   (each.name() == "DURATION" && entry.find("DTEND") == nullptr)) {
            normal.properties.emplace_back(each.name(), plain);
        }
    }
    return normal;
}

/// Writes out the end of a one-day event. Some readers do not take equal start and end as a day.
void spellOutWholeDay(const Component& entry, Component& normal, ical::MomentReader& moments) {
    if (entry.name != "VEVENT" || normal.find("DTSTART") == nullptr) return;
    const ical::Shape shape = ical::shapeOf(entry, moments).value();
    if (shape.length.days != ical::Days(1) || shape.length.exact != ical::Seconds(0)) return;
    if (!shape.start.written.isDate()) {
        normal.remove("DTEND");
        return normal.set({"DURATION", "P1D"});
    }
    const ical::DateTime next{shape.start.written.wall + ical::Days(1), ical::DateTime::Form::Date};
    normal.remove("DURATION");
    if (next.wall < ical::endOfTime) normal.set({"DTEND", toString(next), {{"VALUE", "DATE"}}});
}

}  // namespace

Component normalised(const ical::Object& event, const ical::ZonePtr& floating,
                     ical::Instant modified) {
    Component result = ical::newCalendar();
    Zones zones(event.calendar(), floating);
    ical::MomentReader moments(event.calendar(), floating);
    for (const Component* entry : event.calendar().entries()) {
        result.children.push_back(normalEntry(*entry, floating, modified, zones));
        spellOutWholeDay(*entry, result.children.back(), moments);
    }
    zones.addTo(result);
    hideMarks(result);
    return result;
}

}  // namespace caviar::mapping
