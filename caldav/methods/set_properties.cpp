// PROPPATCH, MKCALENDAR and extended MKCOL: each sets all of its properties, or none.

#include <algorithm>

#include "caldav/methods/methods.h"
#include "caldav/multistatus.h"
#include "mapping/ical/parser.h"
#include "mapping/ical/text.h"

namespace caviar::caldav {
namespace {

constexpr std::size_t mostInstructions = 100;
constexpr std::size_t longestValue = 100'000;

struct Instruction {
    const Element* property = nullptr;
    bool removes = false;
    int status = 200;
};

using Instructions = std::vector<Instruction>;

Instructions instructionsIn(const Element& body) {
    Instructions found;
    for (const Element& verb : body.children) {
        if (verb.name() != dav("set") && verb.name() != dav("remove")) continue;
        for (const Element* list : verb.all(dav("prop"))) {
            for (const Element& property : list->children) {
                found.push_back({&property, verb.name() == dav("remove")});
            }
        }
    }
    if (found.size() > mostInstructions) fail(400, "At most 100 properties can be set at once.");
    return found;
}

bool holdsOneZone(const Element& property) {
    try {
        const ical::Component calendar = ical::parse(ical::trim(property.text));
        return calendar.children.size() == 1 && calendar.children.front().name == "VTIMEZONE";
    } catch (const ical::Invalid&) {
        return false;
    }
}

int statusOnCalendar(const Instruction& instruction) {
    const Element& property = *instruction.property;
    const Property* live = findProperty(property.name());
    if (live != nullptr && live->use != Property::Use::Settable) return 403;
    if (instruction.removes) return 200;
    if (property.toString().size() > longestValue) return 507;
    return property.name() == cal("calendar-timezone") && !holdsOneZone(property) ? 409 : 200;
}

bool allDone(const Instructions& instructions) {
    return std::all_of(instructions.begin(), instructions.end(),
                       [](const Instruction& each) { return each.status == 200; });
}

StoredProperty changeOf(const Instruction& instruction) {
    const Element& property = *instruction.property;
    return {property.space, property.local, instruction.removes ? "" : property.toString()};
}

void writeStatuses(const Instructions& instructions, XmlWriter& xml) {
    const bool done = allDone(instructions);
    for (const Instruction& each : instructions) {
        xml.open(dav("propstat")).open(dav("prop")).empty(each.property->name()).close(dav("prop"));
        writeStatus(each.status == 200 && !done ? 424 : each.status, xml);
        const Property* live = findProperty(each.property->name());
        if (each.status == 403 && live != nullptr && live->use != Property::Use::Settable) {
            xml.open(dav("error"))
                .empty(dav("cannot-modify-protected-property"))
                .close(dav("error"));
        }
        xml.close(dav("propstat"));
    }
}

Writer::WriteResult patchCalendar(const Node& node, Instructions& instructions,
                                  const Context& context, Writer& writer) {
    std::vector<StoredProperty> changes;
    for (Instruction& each : instructions) {
        each.status = statusOnCalendar(each);
        changes.push_back(changeOf(each));
    }
    return allDone(instructions)
               ? writer.setProperties(*node.calendar, changes, Conditions(context.request))
               : std::nullopt;
}

Writer::WriteResult patchProxyGroup(const Node& node, Instructions& instructions,
                                    const Context& context, Writer& writer) {
    std::vector<std::string> members;
    for (Instruction& each : instructions) {
        if (each.property->name() != dav("group-member-set")) each.status = 403;
        members.clear();
        for (const Element* href : each.property->all(dav("href"))) {
            const std::optional<Principal> member = context.principals.principalAt(href->text);
            if (!member || member->type != Principal::Type::Person) each.status = 409;
            if (member && !each.removes) members.push_back(member->name);
        }
    }
    return allDone(instructions) ? writer.setProxies(node.proxy, members) : std::nullopt;
}

int readComponents(const Element& property, Calendar& calendar) {
    const std::vector<std::string> known = std::move(calendar.components);
    calendar.components.clear();
    for (const std::string& name : known) {
        const auto wanted = [&](const Element& each) {
            return ical::sameLetters(each.attribute("name").value_or(""), name);
        };
        if (std::any_of(property.children.begin(), property.children.end(), wanted)) {
            calendar.components.push_back(name);
        }
    }
    return calendar.components.empty() ? 409 : 200;
}

bool asksForCalendar(const Instruction& each) {
    return each.property->name() == dav("resourcetype") &&
           each.property->child(cal("calendar")) != nullptr;
}

}  // namespace

Response proppatch(const Node& node, const Context& context, Writer& writer) {
    const Element body = context.parseBody();
    Instructions instructions = instructionsIn(body);
    if (body.name() != dav("propertyupdate") || instructions.empty()) {
        fail(400, "The body of a PROPPATCH must be DAV:propertyupdate, with a property.");
    }
    requireConditions(node, context);
    Writer::WriteResult error;
    if (!node.privileges.writeProperties || !node.is(holdsObjects | ProxyGroup)) {
        for (Instruction& each : instructions) each.status = 403;
    } else {
        error = node.is(ProxyGroup) ? patchProxyGroup(node, instructions, context, writer)
                                    : patchCalendar(node, instructions, context, writer);
    }
    if (error) return error->toResponse();
    XmlWriter xml;
    xml.begin(dav("multistatus")).open(dav("response")).href(node.href);
    writeStatuses(instructions, xml);
    return xmlResponse(207, xml.close(dav("response")).close(dav("multistatus")).take());
}

Response makeCalendar(const Node& node, const Context& context, Writer& writer) {
    if (!node.privileges.writeContent) {
        throw Failure(forbidden("You can make calendars only in your own home."));
    }
    requireConditions(node, context);
    const bool mkcol = context.request.method == "MKCOL";
    const XmlName root = mkcol ? dav("mkcol") : cal("mkcalendar");
    const Element body = ical::trim(context.request.body).empty()
                             ? Element{std::string(root.space), std::string(root.local)}
                             : context.parseBody();
    if (body.name() != root) {
        fail(415, "The body does not belong to " + context.request.method + '.');
    }
    Instructions instructions = instructionsIn(body);
    if (mkcol && std::none_of(instructions.begin(), instructions.end(), asksForCalendar)) {
        fail(403, "Only calendars can be made here.", dav("valid-resourcetype"));
    }

    Calendar calendar{0, *node.principal, node.object.name, {"VEVENT", "VTODO", "VJOURNAL"}};
    std::vector<StoredProperty> properties;
    for (Instruction& each : instructions) {
        if (each.property->name() == cal("supported-calendar-component-set")) {
            each.status = readComponents(*each.property, calendar);
        } else if (!asksForCalendar(each)) {
            each.status = statusOnCalendar(each);
            properties.push_back(changeOf(each));
        }
    }
    if (!allDone(instructions)) {
        const XmlName answer = mkcol ? dav("mkcol-response") : cal("mkcalendar-response");
        XmlWriter xml;
        writeStatuses(instructions, xml.begin(answer));
        return xmlResponse(403, xml.close(answer).take());
    }
    const Writer::WriteResult error = writer.makeCalendar(calendar, properties);
    return error ? error->toResponse() : Response{201};
}

}  // namespace caviar::caldav
