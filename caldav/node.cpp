#include "caldav/node.h"

#include <span>

#include "caldav/paths.h"
#include "caldav/vcard.h"
#include "mapping/ical/text.h"

namespace caviar::caldav {
namespace {

using Segments = std::span<const std::string>;

[[noreturn]] void missing() {
    throw Failure(notFound());
}

Node plainNode(Kind kind, std::string_view href) {
    return {kind, std::string(href)};
}

Node proxyGroupNode(const Node& owner, Proxy level, const Context& context) {
    const bool own = owner.principal->name == context.principals.user().name;
    return {ProxyGroup,
            proxyGroupPath(owner.principal->name, level),
            {true, false, own},
            owner.principal,
            {},
            {},
            level};
}

Node homeNode(Principal owner, const Context& context) {
    const Privileges privileges = context.calendars.privilegesInHome(owner);
    return {Home, homePath(owner.name), privileges, std::make_shared<Principal>(std::move(owner))};
}

Node calendarNode(const Node& home, Calendar calendar) {
    return {calendar.name == inboxName ? Inbox : OneCalendar,
            calendarPath(calendar.owner.name, calendar.name), calendar.privileges, home.principal,
            std::make_shared<Calendar>(std::move(calendar))};
}

bool hasOutbox(const Node& home) {
    return home.principal->type == Principal::Type::Person;
}

Node outboxNode(const Node& home) {
    return {Outbox, calendarPath(home.principal->name, outboxName), {true}, home.principal};
}

Principal principalNamed(const std::string& name, const Context& context) {
    std::optional<Principal> principal = context.principals.principal(name);
    if (!principal) missing();
    return std::move(*principal);
}

Node resolvePrincipal(Segments rest, const Context& context) {
    if (rest.empty()) return plainNode(Principals, principalsPath);
    Node node = principalNode(principalNamed(rest[0], context));
    if (rest.size() == 1) return node;
    for (const Proxy level : {Proxy::Read, Proxy::Write}) {
        if (rest.size() == 2 && rest[1] == groupName(level) &&
            node.principal->type != Principal::Type::Visitor) {
            return proxyGroupNode(node, level, context);
        }
    }
    missing();
}

Node resolveInHome(Segments rest, const Context& context) {
    if (rest.empty()) return plainNode(Homes, homesPath);
    Node home = homeNode(principalNamed(rest[0], context), context);
    if (!home.privileges.read) {
        throw Failure(forbidden("These calendars have not been shared with you."));
    }
    if (rest.size() == 1) return home;
    if (rest.size() == 2 && rest[1] == outboxName && hasOutbox(home)) return outboxNode(home);

    std::optional<Calendar> calendar = context.calendars.calendar(*home.principal, rest[1]);
    if (!calendar && rest.size() == 2) {
        return {
            NewCalendar,     calendarPath(rest[0], rest[1]), home.privileges, home.principal, {},
            {0, rest[1], ""}};
    }
    if (!calendar || rest.size() > 3) missing();
    Node collection = calendarNode(home, std::move(*calendar));
    if (!collection.privileges.read) throw Failure(forbidden("This has not been shared with you."));
    if (rest.size() == 2) return collection;
    if (std::optional<Object> object = context.objects.object(*collection.calendar, rest[2])) {
        return objectNode(collection, std::move(*object));
    }
    Node free = objectNode(collection, {0, rest[2], ""});
    free.kind = NewObject;
    return free;
}

Node resolveInAddressBooks(Segments rest, const Context& context) {
    if (rest.empty()) return plainNode(AddressBooks, addressBooksPath);
    if (rest[0] != "directory" || rest.size() > 2) missing();
    if (rest.size() == 1) return plainNode(Directory, directoryPath);
    if (!rest[1].ends_with(cardSuffix)) missing();
    Principal principal =
        principalNamed(rest[1].substr(0, rest[1].size() - cardSuffix.size()), context);
    if (principal.type == Principal::Type::Visitor) missing();
    return cardNode(std::move(principal));
}

}  // namespace

Node resolve(std::string_view target, const Context& context) {
    const auto segments = segmentsOf(target);
    if (!segments) fail(400, "The path has a segment that is not valid.");
    if (segments->empty()) return plainNode(Root, "/");
    if (segments->front() != "dav") missing();
    if (segments->size() == 1) return plainNode(Root, rootPath);
    const std::string& branch = (*segments)[1];
    const Segments rest = Segments(*segments).subspan(2);
    if (branch == "principals") return resolvePrincipal(rest, context);
    if (branch == "calendars") return resolveInHome(rest, context);
    if (branch == "addressbooks") return resolveInAddressBooks(rest, context);
    missing();
}

std::vector<Node> childrenOf(const Node& node, const Context& context) {
    std::vector<Node> children;
    if (node.is(Root) && node.href == rootPath) {
        children = {plainNode(Principals, principalsPath), plainNode(Homes, homesPath),
                    plainNode(AddressBooks, addressBooksPath)};
    } else if (node.is(Principals | Directory)) {
        for (Principal& each : context.principals.directory()) {
            children.push_back(node.is(Principals) ? principalNode(std::move(each))
                                                   : cardNode(std::move(each)));
        }
    } else if (node.is(OnePrincipal) && node.principal->type != Principal::Type::Visitor) {
        children = {proxyGroupNode(node, Proxy::Read, context),
                    proxyGroupNode(node, Proxy::Write, context)};
    } else if (node.is(Homes)) {
        for (const std::string& owner : context.principals.homes()) {
            children.push_back(homeNode(principalNamed(owner, context), context));
        }
    } else if (node.is(Home)) {
        for (Calendar& each : context.calendars.calendars(*node.principal)) {
            if (each.privileges.read) children.push_back(calendarNode(node, std::move(each)));
        }
        if (hasOutbox(node)) children.push_back(outboxNode(node));
    } else if (node.is(AddressBooks)) {
        children = {plainNode(Directory, directoryPath)};
    }
    return children;
}

Node principalNode(Principal principal) {
    return {OnePrincipal,
            principalPath(principal.name),
            {true},
            std::make_shared<Principal>(std::move(principal))};
}

Node objectNode(const Node& collection, Object object) {
    return {OneObject,
            collection.href + encodeSegment(object.name),
            {true, object.writable},
            collection.principal,
            collection.calendar,
            std::move(object)};
}

Node cardNode(Principal principal) {
    Object card{0, principal.name + std::string(cardSuffix), cardTag(principal)};
    return {Card,   std::string(directoryPath) + encodeSegment(card.name),
            {true}, std::make_shared<Principal>(std::move(principal)),
            {},     std::move(card)};
}

Depth depthOf(const Request& request, Depth otherwise) {
    const std::optional<std::string> depth = request.header("Depth");
    if (!depth) return otherwise;
    if (*depth == "0") return Depth::Zero;
    if (*depth == "1") return Depth::One;
    if (!ical::sameLetters(*depth, "infinity")) fail(400, "Depth must be 0, 1 or infinity.");
    return Depth::Infinity;
}

std::string etagOf(const Node& node) {
    return node.is(holdsObjects) ? node.calendar->etag() : node.object.etag;
}

Conditions::Modified modifiedOf(const Node& node) {
    return node.is(OneObject) ? std::optional(node.object.modified) : std::nullopt;
}

void requireConditions(const Node& node, const Context& context) {
    std::string etag = etagOf(node);
    if (etag.empty() && node.is(anyKind)) etag = untagged;
    if (!Conditions(context.request).allowChange(etag, node.object.scheduleTag, modifiedOf(node))) {
        throw Failure(changedMeanwhile());
    }
}

std::string proxyGroupPath(std::string_view owner, Proxy level) {
    return principalPath(owner) + std::string(groupName(level)) + '/';
}

std::string_view groupName(Proxy level) {
    return level == Proxy::Read ? "calendar-proxy-read" : "calendar-proxy-write";
}

}  // namespace caviar::caldav
