#include "bridge/http/pages.h"

#include <fmt/core.h>

#include "bridge/features/feeds/feeds.h"
#include "bridge/http/origin.h"
#include "bridge/site/config_guard.h"
#include "bridge/site/people/directory.h"
#include "bridge/site/people/links.h"
#include "bridge/web/assets.h"
#include "bridge/web/check_in.h"
#include "bridge/web/frame.h"
#include "bridge/web/screens/screens.h"
#include "bridge/web/screens/watch.h"
#include "bridge/web/visit.h"
#include "caldav/body.h"
#include "caldav/compression.h"
#include "caldav/conditions.h"
#include "mapping/ical/text.h"

namespace caviar::http {
namespace {

using caldav::Response;

std::string_view stemOf(std::string_view file, std::string_view extension) {
    return file.ends_with(extension) ? file.substr(0, file.size() - extension.size()) : "";
}

web::Context contextOf(const OpenCall& open) {
    return {open.call.request, open.session, siteUrlOf(open.call, open.session.config())};
}

/// Outlook asks by the part of an address before the @, which need not be the user's name.
std::optional<mapping::Party> partyOfFile(const service::Transaction& tx, std::string_view file) {
    const std::string name(stemOf(file, ".vfb"));
    for (const std::string& domain : tx.config.settings().site.domains) {
        mapping::Party party =
            service::recognise(tx, ical::lower(fmt::format("{}@{}", name, domain)));
        if (!party.id.empty() && party.role != mapping::Role::Visitor) return party;
    }
    return service::partyNamed(tx, name);
}

}  // namespace

Response notFound() {
    return caldav::textResponse(404, "There is nothing at this address.");
}

Response health(service::Session& session) {
    return service::isConfigCurrent(session.read())
               ? caldav::textResponse(200, "ok")
               : caldav::textResponse(503, "The configuration has changed; reload the server.");
}

Answer assetPage(const OpenCall& open) {
    return web::serveAsset(open.call.request, open.file).value_or(notFound());
}

Answer feedPage(const OpenCall& open) {
    const caldav::Request& request = open.call.request;
    const service::Transaction& tx = open.session.read();
    const auto party = partyOfLink(tx, service::Link::Feed, stemOf(open.file, ".ics"));
    if (!party) return notFound();
    Response feed = service::feedOf(tx, *party, open.budget);
    open.session.rest();
    const std::string etag = caldav::hashOfBody(feed);
    Response response = caldav::Conditions(request).answerInstead(etag).value_or(std::move(feed));
    response.headers.insert(response.headers.end(), {{"ETag", caldav::quotedTag(etag)},
                                                     {"Cache-Control", "private, no-cache"},
                                                     {"X-Robots-Tag", "noindex"}});
    return caldav::compressed(request, std::move(response));
}

Answer visitPage(const OpenCall& open) {
    web::Context context = contextOf(open);
    return web::serveVisit(context, open.file);
}

Answer checkInPage(const OpenCall& open) {
    web::Context context = contextOf(open);
    return web::serveCheckIn(context, open.file);
}

Answer displayPage(const OpenCall& open) {
    web::Context context = contextOf(open);
    if (!context.fields.has("events") || !screenOf(context.tx(), open.file)) {
        return web::serveScreen(context, open.file);
    }
    // The last header keeps nginx from holding the events back.
    return Stream{
        web::guarded({200, {{"Content-Type", "text/event-stream"}, {"X-Accel-Buffering", "no"}}}),
        web::Watch(open.screens, open.file)};
}

Response freeBusy(service::Session& session, std::string_view file) {
    const std::optional<mapping::Party> party = partyOfFile(session.read(), file);
    return party ? caldav::calendarResponse(service::publishedFreeBusy(session.read(), *party))
                 : notFound();
}

std::optional<Response> publicFreeBusy(service::Session& session, std::string_view file) {
    const config::Audience audience = session.config().settings().server.publicFreeBusy;
    const std::optional<mapping::Party> party =
        audience == config::Audience::Nobody ? std::nullopt : partyOfFile(session.read(), file);
    const bool open = party && (party->isResource() || (party->role == mapping::Role::Colleague &&
                                                        audience == config::Audience::Everyone));
    if (!open) return {};
    return caldav::calendarResponse(service::publishedFreeBusy(session.read(), *party));
}

}  // namespace caviar::http
