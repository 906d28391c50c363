#include <array>

#include "caldav/paths.h"
#include "caldav/properties/properties.h"
#include "mapping/ical/system_zone.h"

namespace caviar::caldav {
namespace {

bool description(const Node& node, const Context& /*context*/, XmlWriter& xml) {
    return !node.principal->details.empty() && putText(node.principal->details, xml);
}

bool siteZone(const Node& /*node*/, const Context& context, XmlWriter& xml) {
    std::optional<ical::Component> zone = ical::systemZoneDefinition(context.options.zone->text());
    if (!zone) return false;
    ical::Component calendar = ical::newCalendar();
    calendar.children.push_back(std::move(*zone));
    return putText(calendar.toString(), xml);
}

bool components(const Node& node, const Context& /*context*/, XmlWriter& xml) {
    for (const std::string& name : node.calendar->components) {
        xml.raw("<C:comp name=\"").raw(name).raw("\"/>");
    }
    return true;
}

bool dataTypes(const Node& /*node*/, const Context& /*context*/, XmlWriter& xml) {
    return putMarkup(R"(<C:calendar-data content-type="text/calendar" version="2.0"/>)", xml);
}

bool largestObject(const Node& /*node*/, const Context& context, XmlWriter& xml) {
    return putText(std::to_string(context.options.limits.objectBytes), xml);
}

bool mostInstances(const Node& /*node*/, const Context& context, XmlWriter& xml) {
    return putText(std::to_string(context.options.limits.occurrences), xml);
}

bool mostAttendees(const Node& /*node*/, const Context& context, XmlWriter& xml) {
    return putText(std::to_string(context.options.limits.attendees), xml);
}

bool collations(const Node& /*node*/, const Context& /*context*/, XmlWriter& xml) {
    for (const auto* name : {"i;ascii-casemap", "i;octet", "i;unicode-casemap"}) {
        xml.element(cal("supported-collation"), name);
    }
    return true;
}

bool transparency(const Node& /*node*/, const Context& /*context*/, XmlWriter& xml) {
    return putMarkup("<C:opaque/>", xml);
}

bool defaultCalendar(const Node& node, const Context& /*context*/, XmlWriter& xml) {
    return putHref(calendarPath(node.principal->name, defaultCalendarName), xml);
}

bool scheduleTag(const Node& node, const Context& /*context*/, XmlWriter& xml) {
    return !node.object.scheduleTag.empty() && putText(quotedTag(node.object.scheduleTag), xml);
}

constexpr std::array<Property, 11> calendarTable{{
    {cal("calendar-description"), OneCalendar, description,
     Property::Use::Settable},                                                   // RFC 4791, 5.2.1
    {cal("calendar-timezone"), OneCalendar, siteZone, Property::Use::Settable},  // RFC 4791, 5.2.2
    {cal("supported-calendar-component-set"), holdsObjects, components},         // RFC 4791, 5.2.3
    {cal("supported-calendar-data"), holdsObjects, dataTypes},                   // RFC 4791, 5.2.4
    {cal("max-resource-size"), OneCalendar, largestObject},                      // RFC 4791, 5.2.5
    {cal("max-instances"), OneCalendar, mostInstances},                          // RFC 4791, 5.2.8
    {cal("max-attendees-per-instance"), OneCalendar, mostAttendees},             // RFC 4791, 5.2.9
    {cal("supported-collation-set"), holdsObjects, collations},                  // RFC 4791, 7.5.1
    {cal("schedule-calendar-transp"), OneCalendar, transparency,
     Property::Use::Settable},                                       // RFC 6638, 9.1
    {cal("schedule-default-calendar-URL"), Inbox, defaultCalendar},  // RFC 6638, 9.2
    {cal("schedule-tag"), OneObject, scheduleTag},                   // RFC 6638, 9.3
}};

}  // namespace

std::span<const Property> calendarProperties() {
    return calendarTable;
}

}  // namespace caviar::caldav
