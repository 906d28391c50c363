#include "bridge/net/dav_client.h"

#include <fmt/core.h>

#include <algorithm>

#include "caldav/error.h"
#include "caldav/paths.h"
#include "caldav/xml_writer.h"
#include "mapping/ical/text.h"

namespace caviar::remote {
namespace {

using caldav::cal;
using caldav::dav;
using caldav::Element;
using caldav::Response;
using caldav::XmlWriter;

constexpr std::chrono::seconds breakerPause{5};

XmlWriter asking(caldav::XmlName root, std::initializer_list<caldav::XmlName> properties) {
    XmlWriter xml;
    xml.begin(root).open(dav("prop"));
    for (const caldav::XmlName each : properties) xml.empty(each);
    xml.close(dav("prop"));
    return xml;
}

Member memberOf(Element& response) {
    Member member{canonical(response.textOf(dav("href")))};
    for (Element& propstat : response.children) {
        if (propstat.textOf(dav("status")).find(" 200") == std::string_view::npos) continue;
        for (Element& prop : propstat.children) {
            std::move(prop.children.begin(), prop.children.end(),
                      std::back_inserter(member.properties.children));
        }
    }
    return member;
}

/// Some servers decode a path before they split it.
bool hidesStepUp(std::string segment) {
    std::replace(segment.begin(), segment.end(), '\\', '/');
    return ('/' + segment + '/').find("/../") != std::string::npos || segment.starts_with("..;");
}

}  // namespace

Response Breaker::guard(const std::function<Response()>& exchange) {
    using net::Failure;
    if (backoff_.isActive()) {
        throw Failure("It has just failed to answer in time.", Failure::Cause::TimedOut);
    }
    try {
        return exchange();
    } catch (const Failure& failure) {
        if (failure.cause() == Failure::Cause::TimedOut) backoff_.start(breakerPause);
        throw;
    }
}

std::vector<std::string> Member::hrefs(caldav::XmlName name) const {
    std::vector<std::string> found;
    for (const Element* property : properties.all(name)) {
        for (const Element* each : property->all(dav("href"))) {
            found.emplace_back(ical::trim(each->text));
        }
    }
    return found;
}

bool Member::is(caldav::XmlName resourceType) const {
    const Element* types = properties.child(dav("resourcetype"));
    return types != nullptr && types->child(resourceType) != nullptr;
}

std::string Member::version() const {
    return text(caldav::cs("getctag")) + text(dav("sync-token"));
}

Response DavClient::send(caldav::Request request) const {
    request.headers.insert(request.headers.end(), login_.begin(), login_.end());
    // A web server that compresses an answer changes its ETag, which then matches nothing.
    request.headers.emplace_back("Accept-Encoding", "identity");
    const auto exchange = [&] { return net::exchange(server_, request, bounds_); };
    return breaker_ != nullptr ? breaker_->guard(exchange) : exchange();
}

Response DavClient::require(const caldav::Request& request) const {
    Response response = send(request);
    if (response.succeeded()) return response;
    throw Unexpected(fmt::format("{}{} answered {} with status {}.", server_.host, server_.port,
                                 request.method, response.status),
                     response.status);
}

std::vector<Member> DavClient::ask(const char* method, const std::string& path, int depth,
                                   std::string xml) const {
    const caldav::Headers headers{{"Depth", std::to_string(depth)},
                                  {"Content-Type", "application/xml; charset=utf-8"}};
    Element root = parseAnswer(require({method, path, headers, std::move(xml)}));
    if (root.name() != dav("multistatus")) throw net::Failure(server_.host + " speaks no CalDAV.");
    std::vector<Member> members;
    for (Element& each : root.children) {
        if (each.name() == dav("response")) members.push_back(memberOf(each));
    }
    return members;
}

std::vector<Member> DavClient::propfind(const std::string& path, int depth,
                                        std::initializer_list<caldav::XmlName> properties) const {
    return ask("PROPFIND", path, depth,
               asking(dav("propfind"), properties).close(dav("propfind")).take());
}

std::vector<Member> DavClient::collections(const std::string& path, int depth) const {
    return propfind(path, depth, {dav("resourcetype"), caldav::cs("getctag"), dav("sync-token")});
}

std::vector<Member> DavClient::multiget(const std::string& calendar,
                                        const std::vector<std::string>& paths) const {
    XmlWriter xml = asking(cal("calendar-multiget"), {dav("getetag"), cal("calendar-data")});
    for (const std::string& each : paths) xml.href(each);
    return ask("REPORT", calendar, 1, xml.close(cal("calendar-multiget")).take());
}

std::vector<Member> DavClient::events(const std::string& calendar) const {
    XmlWriter xml = asking(cal("calendar-query"), {dav("getetag"), cal("calendar-data")});
    xml.open(cal("filter"))
        .raw(R"(<C:comp-filter name="VCALENDAR"><C:comp-filter name="VEVENT"/></C:comp-filter>)")
        .close(cal("filter"));
    return ask("REPORT", calendar, 1, xml.close(cal("calendar-query")).take());
}

std::string canonical(std::string_view target) {
    const auto segments = caldav::segmentsOf(target);
    if (!segments || std::any_of(segments->begin(), segments->end(), hidesStepUp)) return "";
    std::string path;
    for (const std::string& each : *segments) path += '/' + caldav::encodeSegment(each);
    return target.ends_with('/') || path.empty() ? path + '/' : path;
}

std::string asCollection(std::string path) {
    if (!path.ends_with('/')) path += '/';
    return path;
}

std::string parentOf(const std::string& path) {
    return path.size() < 2 ? "/" : path.substr(0, path.rfind('/', path.size() - 2) + 1);
}

Element parseAnswer(const Response& response) {
    try {
        return caldav::parseXml(response.body, 64, 5'000'000);
    } catch (const caldav::Failure& failure) {
        throw net::Failure(fmt::format("Its answer cannot be read: {}", failure.what()));
    }
}

}  // namespace caviar::remote
