#include <algorithm>
#include <array>

#include "caldav/clients.h"
#include "caldav/paths.h"
#include "caldav/properties/properties.h"

namespace caviar::caldav {
namespace {

bool isPerson(const Node& node) {
    return node.principal->type == Principal::Type::Person;
}

bool isUser(const Node& node, const Context& context) {
    return !node.principal || node.principal->name == context.principals.user().name;
}

bool putPrincipals(const std::vector<std::string>& names, XmlWriter& xml) {
    for (const std::string& name : names) xml.href(principalPath(name));
    return true;
}

/// Anyone may book a resource, so a client that has no home for it is told that the user acts for
/// it.
std::vector<std::string> delegatorsOf(Proxy level, const Context& context) {
    if (level == Proxy::Read || !takesOneHome(context.request)) {
        return context.principals.proxyFor(level);
    }
    const std::vector<std::string> readOnly = context.principals.proxyFor(Proxy::Read);
    std::vector<std::string> owners = context.principals.proxyFor(Proxy::Write);
    const auto lists = [](const std::vector<std::string>& names, const std::string& name) {
        return std::find(names.begin(), names.end(), name) != names.end();
    };
    for (std::string& each : context.principals.homes()) {
        if (each != context.principals.user().name && !lists(readOnly, each) &&
            !lists(owners, each)) {
            owners.push_back(std::move(each));
        }
    }
    return owners;
}

bool principalUrl(const Node& node, const Context& /*context*/, XmlWriter& xml) {
    return putHref(node.href, xml);
}

bool mailAddress(const Node& node, const Context& /*context*/, XmlWriter& xml) {
    return putHref("mailto:" + node.principal->address, xml);
}

bool members(const Node& node, const Context& context, XmlWriter& xml) {
    if (isPerson(node)) {
        return isUser(node, context) &&
               putPrincipals(context.principals.proxiesOf(node.principal->name, node.proxy), xml);
    }
    if (node.proxy == Proxy::Read) return true;
    for (const Principal& each : context.principals.directory()) {
        if (each.type == Principal::Type::Person) xml.href(principalPath(each.name));
    }
    return true;
}

bool memberships(const Node& node, const Context& context, XmlWriter& xml) {
    if (!isUser(node, context)) return true;
    for (const Proxy level : {Proxy::Read, Proxy::Write}) {
        for (const std::string& name : delegatorsOf(level, context)) {
            xml.href(proxyGroupPath(name, level));
        }
    }
    return true;
}

bool readsFor(const Node& node, const Context& context, XmlWriter& xml) {
    return !isUser(node, context) || putPrincipals(delegatorsOf(Proxy::Read, context), xml);
}

bool writesFor(const Node& node, const Context& context, XmlWriter& xml) {
    return !isUser(node, context) || putPrincipals(delegatorsOf(Proxy::Write, context), xml);
}

bool calendarHomes(const Node& node, const Context& context, XmlWriter& xml) {
    if (!isUser(node, context) || takesOneHome(context.request)) {
        return putHref(homePath(node.principal->name), xml);
    }
    // Clients offer the calendars of every home. Given several as paths, Thunderbird stops asking
    // for free/busy.
    const std::vector<std::string> owners = context.principals.homes();
    for (const std::string& owner : owners) {
        xml.href((owners.size() > 1 ? context.options.origin : "") + homePath(owner));
    }
    return true;
}

bool calendarAddresses(const Node& node, const Context& context, XmlWriter& xml) {
    return mailAddress(node, context, xml) && putHref(node.href, xml);
}

bool userType(const Node& node, const Context& /*context*/, XmlWriter& xml) {
    return putText(userTypeOf(*node.principal), xml);
}

bool inboxUrl(const Node& node, const Context& /*context*/, XmlWriter& xml) {
    return isPerson(node) && putHref(calendarPath(node.principal->name, inboxName), xml);
}

bool outboxUrl(const Node& node, const Context& /*context*/, XmlWriter& xml) {
    return isPerson(node) && putHref(calendarPath(node.principal->name, outboxName), xml);
}

bool addressBookHome(const Node& /*node*/, const Context& /*context*/, XmlWriter& xml) {
    return putHref(addressBooksPath, xml);
}

bool mailAddresses(const Node& node, const Context& /*context*/, XmlWriter& xml) {
    xml.element(cs("email-address"), node.principal->address);
    return true;
}

bool recordType(const Node& node, const Context& /*context*/, XmlWriter& xml) {
    if (node.principal->type == Principal::Type::Room) return putText("locations", xml);
    return putText(node.principal->type == Principal::Type::Resource ? "resources" : "users", xml);
}

bool firstName(const Node& node, const Context& /*context*/, XmlWriter& xml) {
    return isPerson(node) && putText(splitName(*node.principal).first, xml);
}

bool lastName(const Node& node, const Context& /*context*/, XmlWriter& xml) {
    return isPerson(node) && putText(splitName(*node.principal).second, xml);
}

constexpr std::array<Property, 16> principalTable{{
    {dav("principal-URL"), OnePrincipal | ProxyGroup, principalUrl},  // RFC 3744, 4.2
    {dav("alternate-URI-set"), OnePrincipal, mailAddress},            // RFC 3744, 4.1
    {dav("group-member-set"), ProxyGroup, members},                   // RFC 3744, 4.3
    {dav("group-membership"), OnePrincipal, memberships},             // RFC 3744, 4.4
    {cs("calendar-proxy-read-for"), OnePrincipal, readsFor},
    {cs("calendar-proxy-write-for"), OnePrincipal, writesFor},
    {cal("calendar-home-set"), OnePrincipal, calendarHomes},              // RFC 4791, 6.2.1
    {cal("calendar-user-address-set"), OnePrincipal, calendarAddresses},  // RFC 6638, 2.4.1
    {cal("calendar-user-type"), OnePrincipal, userType},                  // RFC 6638, 2.4.2
    {cal("schedule-inbox-URL"), OnePrincipal, inboxUrl},                  // RFC 6638, 2.2.1
    {cal("schedule-outbox-URL"), OnePrincipal, outboxUrl},                // RFC 6638, 2.1.1
    {card("addressbook-home-set"), OnePrincipal, addressBookHome},        // RFC 6352, 7.1.1
    {cs("email-address-set"), OnePrincipal, mailAddresses},
    {cs("record-type"), OnePrincipal, recordType},
    {cs("first-name"), OnePrincipal, firstName},
    {cs("last-name"), OnePrincipal, lastName},
}};

}  // namespace

std::span<const Property> principalProperties() {
    return principalTable;
}

std::string_view userTypeOf(const Principal& principal) {
    if (principal.type == Principal::Type::Room) return "ROOM";
    return principal.type == Principal::Type::Resource ? "RESOURCE" : "INDIVIDUAL";
}

std::pair<std::string, std::string> splitName(const Principal& principal) {
    const std::string& name = principal.displayName;
    const std::size_t space = name.rfind(' ');
    if (space == std::string::npos) return {name, ""};
    return {name.substr(0, space), name.substr(space + 1)};
}

}  // namespace caviar::caldav
