#include "caldav/multistatus.h"

#include <algorithm>
#include <utility>

#include "caldav/paths.h"

namespace caviar::caldav {
namespace {

constexpr std::size_t mostProperties = 200;
constexpr std::size_t largestAnswer = std::size_t{512} << 20U;

std::string_view statusLine(int status) {
    switch (status) {
        case 200: return "HTTP/1.1 200 OK";
        case 403: return "HTTP/1.1 403 Forbidden";
        case 404: return "HTTP/1.1 404 Not Found";
        case 409: return "HTTP/1.1 409 Conflict";
        case 424: return "HTTP/1.1 424 Failed Dependency";
        default: return "HTTP/1.1 507 Insufficient Storage";
    }
}

}  // namespace

void writeStatus(int status, XmlWriter& xml) {
    xml.raw("<D:status>").raw(statusLine(status)).raw("</D:status>");
}

Multistatus::Wanted::Wanted(XmlName wanted, const Property* property)
    : name(wanted),
      live(property),
      start(XmlWriter().open(name).take()),
      end(XmlWriter().close(name).take()) {}

Multistatus::Multistatus(const Element& body, const Context& context)
    : context_(context),
      zone_(context.options.zone),
      namesOnly_(body.child(dav("propname")) != nullptr) {
    const Element* list = body.child(dav("prop"));
    everything_ = list == nullptr;
    if (everything_) list = body.child(dav("include"));
    if (list != nullptr) {
        if (list->children.size() > mostProperties) {
            fail(400, "At most 200 properties can be asked for at once.");
        }
        for (const Element& each : list->children) {
            const auto same = [&](const Wanted& known) { return known.name == each.name(); };
            if (std::none_of(wanted_.begin(), wanted_.end(), same)) {
                wanted_.emplace_back(each.name(), findProperty(each.name()));
            }
            if (each.name() == cal("calendar-data")) data_.emplace(each);
        }
    }
    xml_.begin(dav("multistatus"));
}

void Multistatus::add(const Node& node) {
    const std::vector<StoredProperty> stored = node.is(holdsObjects)
                                                   ? context_.calendars.properties(*node.calendar)
                                                   : std::vector<StoredProperty>();
    xml_.raw("<D:response><D:href>").text(node.href).raw("</D:href>");
    const std::size_t start = xml_.size();
    xml_.raw("<D:propstat><D:prop>");
    const std::vector<Wanted> all =
        everything_ ? everythingOn(node, stored) : std::vector<Wanted>();
    const std::vector<Wanted>& wanted = everything_ ? all : wanted_;
    std::vector<XmlName> absent;
    for (const Wanted& each : wanted) {
        if (namesOnly_) {
            xml_.empty(each.name);
        } else if (!writeValue(each, node, stored) && !everything_) {
            absent.push_back(each.name);
        }
    }
    xml_.raw("</D:prop><D:status>HTTP/1.1 200 OK</D:status></D:propstat>");
    if (!absent.empty()) {
        if (absent.size() == wanted.size()) xml_.truncate(start);
        xml_.raw("<D:propstat><D:prop>");
        for (const XmlName name : absent) xml_.empty(name);
        xml_.raw("</D:prop><D:status>HTTP/1.1 404 Not Found</D:status></D:propstat>");
    }
    xml_.raw("</D:response>\n");
    passOn();
}

void Multistatus::add(const Node& collection, Changes changes) {
    for (Object& each : changes.changed) add(objectNode(collection, std::move(each)));
    for (const std::string& name : changes.removed) {
        addStatus(collection.href + encodeSegment(name), 404);
    }
}

/// A calendar's objects pass through one node, so that none needs memory of its own.
void Multistatus::addMembers(const Node& collection) {
    if (!collection.is(holdsObjects)) {
        for (const Node& each : childrenOf(collection, context_)) add(each);
        return;
    }
    Node member = objectNode(collection, {});
    context_.objects.forEachObject(*collection.calendar, [&](const Object& each) {
        member.href.resize(collection.href.size());
        appendSegment(each.name, member.href);
        member.privileges.writeContent = each.writable;
        member.object = each;
        add(member);
    });
}

void Multistatus::addStatus(std::string_view href, int status, XmlName condition) {
    writeStatus(status, xml_.open(dav("response")).href(href));
    if (!condition.local.empty()) xml_.open(dav("error")).empty(condition).close(dav("error"));
    xml_.close(dav("response"));
    passOn();
}

Response Multistatus::finish() {
    xml_.close(dav("multistatus"));
    if (earlier_.size() == 0) return xmlResponse(207, xml_.take());
    earlier_.append(xml_.written());
    return earlier_.finish(xmlResponse(207, ""));
}

/// Counts what has been written, and moves it to a file if it is much. It cannot be taken back.
void Multistatus::passOn() {
    context_.budget.spendOnBytes(xml_.size() - std::exchange(counted_, xml_.size()));
    if (xml_.size() <= largestInMemory) return;
    if (earlier_.size() > largestAnswer) {
        fail(403, "The answer would be too large. Ask for less at a time.",
             dav("number-of-matches-within-limits"));
    }
    earlier_.append(xml_.written());
    xml_.truncate(0);
    counted_ = 0;
}

void Multistatus::writeData(const Wanted& wanted, const Node& node) {
    const std::string data = context_.objects.data(*node.calendar, node.object, context_.budget);
    xml_.raw(wanted.start);
    if (data_->wantsAll()) {
        if (data.size() > largestInMemory) context_.budget.spendAll();
        xml_.text(data);
    } else {
        context_.budget.spendOnParsing(data.size());
        const auto object = ical::Object::stored(data, zone_);
        context_.budget.spendOnOccurrences(object.timeline().listed.size());
        data_->write(object, zone_, context_.options.limits.occurrences,
                     [&](std::string_view piece) {
                         context_.budget.spendOnParsing(piece.size());
                         xml_.text(piece);
                         passOn();
                     });
    }
    xml_.raw(wanted.end);
}

std::vector<Multistatus::Wanted> Multistatus::everythingOn(
    const Node& node, const std::vector<StoredProperty>& stored) const {
    std::vector<Wanted> all = wanted_;
    const auto include = [&](XmlName name, const Property* live) {
        if (std::none_of(all.begin(), all.end(),
                         [&](const Wanted& each) { return each.name == name; })) {
            all.emplace_back(name, live);
        }
    };
    for (const Property* each : allProperties()) {
        if (node.is(each->kinds) && (namesOnly_ || each->use != Property::Use::OnRequest)) {
            include(each->name, each);
        }
    }
    for (const StoredProperty& each : stored) include({each.space, each.local}, nullptr);
    return all;
}

bool Multistatus::writeValue(const Wanted& wanted, const Node& node,
                             const std::vector<StoredProperty>& stored) {
    for (const StoredProperty& each : stored) {
        if (wanted.name != XmlName{each.space, each.local}) continue;
        xml_.raw(each.xml);
        return true;
    }
    if (data_ && wanted.name == cal("calendar-data") && node.is(OneObject)) {
        writeData(wanted, node);
        return true;
    }
    if (wanted.live == nullptr || !node.is(wanted.live->kinds)) return false;
    const std::size_t start = xml_.size();
    const bool found = wanted.live->write(node, context_, xml_.raw(wanted.start));
    xml_.raw(wanted.end);
    if (!found) xml_.truncate(start);
    return found;
}

}  // namespace caviar::caldav
