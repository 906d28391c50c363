#include "bridge/remote/blending.h"

#include "bridge/remote/dav_client.h"
#include "caldav/paths.h"
#include "mapping/entry.h"
#include "mapping/ical/parser.h"
#include "mapping/ical/text.h"

namespace caviar::remote {
namespace {

using caldav::cal;
using caldav::dav;
using caldav::Element;
using caldav::Request;
using caldav::Response;

bool mentions(const Request& request, std::string_view word) {
    return request.body.find(word) != std::string::npos;
}

Element elementOf(caldav::XmlName name, std::string text = {}, std::vector<Element> children = {}) {
    return {
        std::string(name.space), std::string(name.local), {}, std::move(text), std::move(children)};
}

Response withBody(Response response, const Element& root) {
    response.body = R"(<?xml version="1.0" encoding="utf-8"?>)" + root.toString();
    return response;
}

/// Takes the property out of a multistatus response; empty if it was not asked for.
std::optional<Element> extract(Element& response, caldav::XmlName name) {
    std::optional<Element> found;
    for (Element& propstat : response.children) {
        for (Element& prop : propstat.children) {
            if (const Element* property = prop.child(name)) found = *property;
            std::erase_if(prop.children, [&](const Element& each) { return each.name() == name; });
        }
    }
    std::erase_if(response.children, [](const Element& each) {
        const Element* prop = each.child(dav("prop"));
        return prop != nullptr && prop->children.empty();
    });
    return found;
}

/// Thunderbird asks for no free and busy time if several homes are given as paths.
void addHomes(Element& response, caldav::XmlName name, const std::vector<std::string>& homes,
              const std::string& origin) {
    std::optional<Element> property = extract(response, name);
    if (!property) return;
    for (const std::string& each : homes) {
        property->children.push_back(elementOf(dav("href"), each));
    }
    for (Element& each : property->children) {
        each.text = ical::trim(each.text);
        if (each.text.starts_with('/') && property->children.size() > 1) {
            each.text.insert(0, origin);
        }
    }
    // Some clients read only the first propstat.
    for (Element& each : response.children) {
        if (each.textOf(dav("status")).find(" 200") == std::string_view::npos) continue;
        return each.children.front().children.push_back(std::move(*property));
    }
    response.children.insert(response.children.begin() + 1,
                             elementOf(dav("propstat"), "",
                                       {elementOf(dav("prop"), "", {std::move(*property)}),
                                        elementOf(dav("status"), "HTTP/1.1 200 OK")}));
}

/// The question with only its resources, or only its people; empty if that leaves nobody.
std::optional<Request> about(Request request, const service::Setup& setup, bool resources) {
    ical::Component message = ical::parse(request.body);
    bool anyone = false;
    for (ical::Component& question : message.children) {
        question.removeIf([&](const ical::Property& line) {
            return line.name() == "ATTENDEE" &&
                   (setup.withEmail(mapping::addressOf(line)) != nullptr) != resources;
        });
        anyone = anyone || question.find("ATTENDEE") != nullptr;
    }
    request.body = message.toString();
    return anyone ? std::optional(std::move(request)) : std::nullopt;
}

/// If the upstream cannot answer for its part, the site's part is still of use.
Response joined(Response site, Element own, const Response& upstream) {
    if (!upstream.succeeded()) {
        return own.children.empty() ? upstream : withBody(std::move(site), own);
    }
    Element both = parseAnswer(upstream);
    std::move(own.children.begin(), own.children.end(), std::back_inserter(both.children));
    return withBody(std::move(site), both);
}

}  // namespace

Response withHomesOfSite(const Request& request, Response response, const service::Setup& setup,
                         const Caller& caller) {
    if (request.method != "PROPFIND" || response.status != 207 || !mentions(request, "home-set")) {
        return response;
    }
    std::vector<std::string> homes;
    for (const mapping::Resource& each : setup.resources()) {
        homes.push_back(caldav::homePath(each.id));
    }
    Element root = parseAnswer(response);
    for (Element& each : root.children) {
        if (asCollection(canonical(each.textOf(dav("href")))) != caller.login.principal) continue;
        addHomes(each, cal("calendar-home-set"), homes, caller.origin);
        addHomes(each, caldav::card("addressbook-home-set"),
                 {std::string(caldav::addressBooksPath)}, caller.origin);
    }
    return withBody(std::move(response), root);
}

bool asksFreeBusy(const Request& request) {
    return request.method == "POST" && mentions(request, "BEGIN:VFREEBUSY");
}

Response blendedFreeBusy(const Request& request, const service::Setup& setup, const Caller& caller,
                         const Ask& upstream) {
    std::optional<Request> ofResources = about(request, setup, true);
    if (!ofResources) return upstream(request);
    ofResources->path = caldav::calendarPath(caller.login.user, caldav::outboxName);
    Response own = caller.site(*ofResources);
    const std::optional<Request> ofPeople = about(request, setup, false);
    if (!ofPeople || !own.succeeded()) return own;
    return joined(own, parseAnswer(own), upstream(*ofPeople));
}

bool searchesPrincipals(const Request& request) {
    return request.method == "REPORT" && (mentions(request, "principal-property-search") ||
                                          mentions(request, "calendarserver-principal-search"));
}

Response blendedSearch(const Request& request, const service::Setup& setup, const Caller& caller,
                       const Ask& upstream) {
    Request here = request;
    here.path = caldav::principalsPath;
    const Response own = caller.site(here);
    if (own.status != 207) return upstream(request);
    Element found = parseAnswer(own);
    std::erase_if(found.children, [&](const Element& each) {
        const auto segments = caldav::segmentsOf(each.textOf(dav("href")));
        return !segments || segments->empty() || setup.withId(segments->back()) == nullptr;
    });
    return joined(own, std::move(found), upstream(request));
}

}  // namespace caviar::remote
