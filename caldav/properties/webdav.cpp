#include <array>

#include "caldav/paths.h"
#include "caldav/properties/properties.h"
#include "caldav/reports/reports.h"
#include "caldav/resource_id.h"
#include "caldav/vcard.h"
#include "mapping/ical/text.h"

namespace caviar::caldav {
namespace {

bool resourceType(const Node& node, const Context& /*context*/, XmlWriter& xml) {
    if (!node.is(OneObject | Card)) xml.empty(dav("collection"));
    if (node.is(OnePrincipal | ProxyGroup)) xml.empty(dav("principal"));
    if (node.is(ProxyGroup)) {
        xml.empty(cs(groupName(node.proxy)));
    }
    if (node.is(OneCalendar)) xml.empty(cal("calendar"));
    if (node.is(Inbox)) xml.empty(cal("schedule-inbox"));
    if (node.is(Outbox)) xml.empty(cal("schedule-outbox"));
    if (node.is(Directory)) xml.empty(card("addressbook"));
    return true;
}

bool displayName(const Node& node, const Context& /*context*/, XmlWriter& xml) {
    if (node.is(Directory)) return putText("People and rooms", xml);
    if (node.is(Inbox | Outbox)) return putText(node.is(Inbox) ? "Inbox" : "Outbox", xml);
    if (node.is(OneCalendar) && node.calendar->name != defaultCalendarName) {
        return putText(node.calendar->name, xml);
    }
    return node.is(OnePrincipal | Home | OneCalendar) && putText(node.principal->displayName, xml);
}

bool etag(const Node& node, const Context& /*context*/, XmlWriter& xml) {
    xml.raw("\"").raw(node.object.etag).raw("\"");
    return true;
}

bool contentType(const Node& node, const Context& /*context*/, XmlWriter& xml) {
    return putText(node.is(Card) ? cardType : "text/calendar; charset=utf-8", xml);
}

bool contentLength(const Node& node, const Context& context, XmlWriter& xml) {
    const std::string data =
        node.is(Card) ? cardOf(*node.principal).toString()
                      : context.objects.data(*node.calendar, node.object, context.budget);
    return putText(std::to_string(data.size()), xml);
}

bool lastModified(const Node& node, const Context& /*context*/, XmlWriter& xml) {
    return putText(httpDate(node.object.modified), xml);
}

bool supportedReports(const Node& node, const Context& /*context*/, XmlWriter& xml) {
    for (const Report& report : reports()) {
        if (!node.is(report.kinds)) continue;
        xml.open(dav("supported-report")).open(dav("report")).empty(report.name);
        xml.close(dav("report")).close(dav("supported-report"));
    }
    return true;
}

bool syncToken(const Node& node, const Context& context, XmlWriter& xml) {
    if (!node.is(Directory)) return putText(node.calendar->syncToken, xml);
    std::string tags;
    for (const Principal& each : context.principals.directory()) tags += cardTag(each);
    return putText(ical::stableHash(tags), xml);
}

bool resourceId(const Node& node, const Context& context, XmlWriter& xml) {
    std::string key = node.href;
    if (node.is(holdsObjects)) key += context.calendars.identityOf(*node.calendar);
    if (node.is(OneObject)) key = "object " + std::to_string(node.object.id);
    if (node.is(Card)) key = "card " + node.principal->name;
    return putHref(resourceIdOf(context.principals.siteId(), key), xml);
}

bool addressData(const Node& node, const Context& /*context*/, XmlWriter& xml) {
    return putText(cardOf(*node.principal).toString(), xml);
}

bool supportedAddressData(const Node& /*node*/, const Context& /*context*/, XmlWriter& xml) {
    return putMarkup(R"(<CR:address-data-type content-type="text/vcard" version="3.0"/>)", xml);
}

constexpr std::array<Property, 12> webDavTable{{
    {dav("resourcetype"), anyKind, resourceType, Property::Use::Always},  // RFC 4918, 15.9
    {dav("displayname"), anyKind, displayName, Property::Use::Settable},  // RFC 4918, 15.2
    {dav("getetag"), OneObject | Card, etag, Property::Use::Always},      // RFC 4918, 15.6
    {dav("getcontenttype"), OneObject | Card, contentType,
     Property::Use::Always},  // RFC 4918, 15.5
    {dav("getcontentlength"), OneObject | Card, contentLength,
     Property::Use::Always},                                                   // RFC 4918, 15.4
    {dav("getlastmodified"), OneObject, lastModified, Property::Use::Always},  // RFC 4918, 15.7
    {dav("supported-report-set"), anyKind, supportedReports},                  // RFC 3253, 3.1.5
    {dav("sync-token"), holdsObjects, syncToken},                              // RFC 6578, 4
    {dav("resource-id"), anyKind, resourceId},                                 // RFC 5842, 3.1
    {cs("getctag"), holdsObjects | Directory, syncToken},
    {card("address-data"), Card, addressData},                          // RFC 6352, 10.4
    {card("supported-address-data"), Directory, supportedAddressData},  // RFC 6352, 6.2.2
}};

}  // namespace

std::span<const Property> webDavProperties() {
    return webDavTable;
}

}  // namespace caviar::caldav
