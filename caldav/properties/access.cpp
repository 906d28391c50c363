#include <array>

#include "caldav/paths.h"
#include "caldav/properties/properties.h"

namespace caviar::caldav {
namespace {

void grant(XmlName privilege, XmlWriter& xml) {
    xml.open(dav("privilege")).empty(privilege).close(dav("privilege"));
}

void support(XmlName privilege, XmlWriter& xml) {
    grant(privilege, xml.open(dav("supported-privilege")));
    xml.raw(R"(<D:description xml:lang="en">)").text(privilege.local).close(dav("description"));
}

bool currentUser(const Node& /*node*/, const Context& context, XmlWriter& xml) {
    return putHref(principalPath(context.principals.user().name), xml);
}

bool owner(const Node& node, const Context& /*context*/, XmlWriter& xml) {
    return node.principal && putHref(principalPath(node.principal->name), xml);
}

bool privileges(const Node& node, const Context& /*context*/, XmlWriter& xml) {
    // Aggregates are spelt out: the Outlook CalDav Synchronizer does not know DAV:all.
    const Privileges& may = node.privileges;
    grant(dav("read"), xml);
    grant(dav("read-current-user-privilege-set"), xml);
    if (node.is(OneCalendar)) grant(cal("read-free-busy"), xml);
    if (node.is(Outbox)) grant(cal("schedule-send"), xml);
    if (may.writeContent && may.writeProperties) grant(dav("write"), xml);
    if (may.writeProperties) grant(dav("write-properties"), xml);
    if (may.writeContent) grant(dav("write-content"), xml);
    if (may.writeContent && !node.is(OneObject)) {
        grant(dav("bind"), xml);
        grant(dav("unbind"), xml);
    }
    return true;
}

bool supportedPrivileges(const Node& /*node*/, const Context& /*context*/, XmlWriter& xml) {
    const auto aggregate = [&](XmlName whole, std::initializer_list<XmlName> parts) {
        support(whole, xml);
        for (const XmlName part : parts) {
            support(part, xml);
            xml.close(dav("supported-privilege"));
        }
        xml.close(dav("supported-privilege"));
    };
    support(dav("all"), xml);
    aggregate(dav("read"), {dav("read-current-user-privilege-set"), cal("read-free-busy")});
    aggregate(dav("write"),
              {dav("write-properties"), dav("write-content"), dav("bind"), dav("unbind")});
    aggregate(cal("schedule-send"), {});
    xml.close(dav("supported-privilege"));
    return true;
}

bool ownEntry(const Node& node, const Context& context, XmlWriter& xml) {
    // The user's own entry alone. It is protected: rights follow from roles and from sharing.
    xml.open(dav("ace"))
        .open(dav("principal"))
        .href(principalPath(context.principals.user().name))
        .close(dav("principal"));
    privileges(node, context, xml.open(dav("grant")));
    xml.close(dav("grant")).empty(dav("protected")).close(dav("ace"));
    return true;
}

bool restrictions(const Node& /*node*/, const Context& /*context*/, XmlWriter& xml) {
    return putMarkup("<D:grant-only/><D:no-invert/>", xml);
}

bool principalCollections(const Node& /*node*/, const Context& /*context*/, XmlWriter& xml) {
    return putHref(principalsPath, xml);
}

constexpr std::array<Property, 7> accessTable{{
    {dav("current-user-principal"), anyKind, currentUser},             // RFC 5397
    {dav("owner"), anyKind, owner},                                    // RFC 3744, 5.1
    {dav("current-user-privilege-set"), anyKind, privileges},          // RFC 3744, 5.4
    {dav("supported-privilege-set"), anyKind, supportedPrivileges},    // RFC 3744, 5.3
    {dav("acl"), anyKind, ownEntry},                                   // RFC 3744, 5.5
    {dav("acl-restrictions"), anyKind, restrictions},                  // RFC 3744, 5.6
    {dav("principal-collection-set"), anyKind, principalCollections},  // RFC 3744, 5.8
}};

}  // namespace

std::span<const Property> accessProperties() {
    return accessTable;
}

}  // namespace caviar::caldav
