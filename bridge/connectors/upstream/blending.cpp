#include "bridge/connectors/upstream/blending.h"

#include "bridge/net/dav_client.h"
#include "caldav/clients.h"
#include "caldav/paths.h"
#include "mapping/ical/parser.h"
#include "mapping/ical/text.h"
#include "mapping/model/entry.h"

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

/// Some clients read only the first propstat.
void addFound(Element& response, Element property) {
    for (Element& each : response.children) {
        if (each.textOf(dav("status")).find(" 200") == std::string_view::npos) continue;
        return each.children.front().children.push_back(std::move(property));
    }
    response.children.insert(response.children.begin() + 1,
                             elementOf(dav("propstat"), "",
                                       {elementOf(dav("prop"), "", {std::move(property)}),
                                        elementOf(dav("status"), "HTTP/1.1 200 OK")}));
}

/// Thunderbird asks for no free and busy time if several homes are given as paths.
void addHomes(Element& response, caldav::XmlName name, std::vector<std::string> homes,
              const std::string& origin, bool onlyOne) {
    std::optional<Element> property = extract(response, name);
    if (!property) return;
    if (onlyOne && !property->children.empty()) homes.clear();
    for (const std::string& each : homes) {
        property->children.push_back(elementOf(dav("href"), each));
    }
    for (Element& each : property->children) {
        each.text = ical::trim(each.text);
        if (each.text.starts_with('/') && property->children.size() > 1) {
            each.text.insert(0, origin);
        }
    }
    addFound(response, std::move(*property));
}

bool isPrincipalOf(const Caller& caller, std::string_view href) {
    return asCollection(canonical(href)) == caller.login.principal;
}

/// `element` is an href, or a response that has one.
bool namesResource(const Element& element, const service::SiteConfig& config) {
    const auto segments = caldav::segmentsOf(
        element.name() == dav("href") ? element.text : element.textOf(dav("href")));
    return segments && !segments->empty() && config.withId(segments->back()) != nullptr;
}

constexpr caldav::XmlName writesFor = caldav::cs("calendar-proxy-write-for");

/// The resources, as the site would list them in its answer to this request.
std::vector<Element> delegatingResources(Request request, const service::SiteConfig& config,
                                         const Caller& caller) {
    request.path = caldav::principalPath(caller.login.user);
    request.headers = {{"User-Agent", request.header("User-Agent").value_or("")}, {"Depth", "0"}};
    const Response own = caller.site(request);
    if (own.status != 207) return {};
    Element root = parseAnswer(own);
    std::optional<Element> property =
        root.children.empty() ? std::nullopt : extract(root.children.front(), writesFor);
    if (!property) return {};
    std::erase_if(property->children,
                  [&](const Element& each) { return !namesResource(each, config); });
    return std::move(property->children);
}

/// By its address, or as mailto:oak.
bool isResource(const ical::Property& attendee, const service::SiteConfig& config) {
    const std::string value = ical::lower(ical::trim(attendee.value()));
    return config.withEmail(mapping::addressOf(attendee)) != nullptr ||
           (value.starts_with("mailto:") &&
            config.withId(value.substr(value.find(':') + 1)) != nullptr);
}

/// The free-busy request with only its resources, or only its people. Empty if nobody is left.
std::optional<Request> about(Request request, const service::SiteConfig& config, bool resources) {
    ical::Component message = ical::parse(request.body);
    bool anyone = false;
    for (ical::Component& question : message.children) {
        question.removeIf([&](const ical::Property& line) {
            return line.name() == "ATTENDEE" && isResource(line, config) != resources;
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

Response withHomesOfSite(const Request& request, Response response,
                         const service::SiteConfig& config, const Caller& caller) {
    if (request.method != "PROPFIND" || response.status != 207 || !mentions(request, "home-set")) {
        return response;
    }
    std::vector<std::string> homes;
    for (const mapping::Resource& each : config.resources()) {
        homes.push_back(caldav::homePath(each.id));
    }
    Element root = parseAnswer(response);
    for (Element& each : root.children) {
        if (!isPrincipalOf(caller, each.textOf(dav("href")))) continue;
        const bool onlyOne = caldav::takesOneHome(request);
        addHomes(each, cal("calendar-home-set"), homes, caller.origin, onlyOne);
        addHomes(each, caldav::card("addressbook-home-set"),
                 {std::string(caldav::addressBooksPath)}, caller.origin, onlyOne);
    }
    return withBody(std::move(response), root);
}

/// An upstream without delegation may refuse expand-property, or answer it with nothing.
Response withDelegationOfSite(const Request& request, Response response,
                              const service::SiteConfig& config, const Caller& caller) {
    if (!caldav::takesOneHome(request)) return response;
    if (request.method == "OPTIONS" && response.succeeded() &&
        response.header("DAV").find("calendar-proxy") == std::string::npos) {
        const auto features =
            std::find_if(response.headers.begin(), response.headers.end(),
                         [](const auto& each) { return ical::sameLetters(each.first, "DAV"); });
        if (features != response.headers.end()) features->second += ", calendar-proxy";
    }
    if ((request.method != "PROPFIND" && request.method != "REPORT") || response.status == 401 ||
        !isPrincipalOf(caller, request.path) || !mentions(request, writesFor.local)) {
        return response;
    }
    std::vector<Element> resources = delegatingResources(request, config, caller);
    if (resources.empty()) return response;
    Element root = response.status == 207 ? parseAnswer(response) : elementOf(dav("multistatus"));
    auto own = std::find_if(root.children.begin(), root.children.end(), [&](const Element& each) {
        return isPrincipalOf(caller, each.textOf(dav("href")));
    });
    if (own == root.children.end()) {
        own = root.children.insert(
            own, elementOf(dav("response"), "", {elementOf(dav("href"), caller.login.principal)}));
    }
    Element property = extract(*own, writesFor).value_or(elementOf(writesFor));
    std::move(resources.begin(), resources.end(), std::back_inserter(property.children));
    addFound(*own, std::move(property));
    return withBody(caldav::xmlResponse(207, ""), root).with("Content-Security-Policy", "sandbox");
}

bool asksFreeBusy(const Request& request) {
    return request.method == "POST" && mentions(request, "BEGIN:VFREEBUSY");
}

Response blendedFreeBusy(const Request& request, const service::SiteConfig& config,
                         const Caller& caller, const Ask& upstream) {
    std::optional<Request> ofResources = about(request, config, true);
    if (!ofResources) return upstream(request);
    ofResources->path = caldav::calendarPath(caller.login.user, caldav::outboxName);
    Response own = caller.site(*ofResources);
    const std::optional<Request> ofPeople = about(request, config, false);
    if (!ofPeople || !own.succeeded()) return own;
    return joined(own, parseAnswer(own), upstream(*ofPeople));
}

bool searchesPrincipals(const Request& request) {
    return request.method == "REPORT" && (mentions(request, "principal-property-search") ||
                                          mentions(request, "calendarserver-principal-search"));
}

Response blendedSearch(const Request& request, const service::SiteConfig& config,
                       const Caller& caller, const Ask& upstream) {
    Request here = request;
    here.path = caldav::principalsPath;
    const Response own = caller.site(here);
    if (own.status != 207) return upstream(request);
    Element found = parseAnswer(own);
    std::erase_if(found.children,
                  [&](const Element& each) { return !namesResource(each, config); });
    // The Outlook add-in would invite the room by that id, which the upstream does not know.
    for (Element& each : found.children) extract(each, dav("resource-id"));
    return joined(own, std::move(found), upstream(request));
}

}  // namespace caviar::remote
