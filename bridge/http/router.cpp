#include "bridge/http/router.h"

#include <Poco/Net/HTTPServerRequest.h>

#include "bridge/http/dav_handler.h"
#include "bridge/http/origin.h"
#include "bridge/http/page_handler.h"
#include "bridge/http/poco_exchange.h"
#include "caldav/paths.h"
#include "caldav/prefix.h"
#include "mapping/ical/text.h"

namespace caviar::http {
namespace {

/// Whether paths of the site itself begin as the prefix does, as with /dav or /desk.
bool isAmbiguous(std::string_view prefix, const config::Settings& settings) {
    const std::string first(ical::split(prefix, '/').front());
    return first == "dav" || PageHandler::serves({first}) ||
           (settings.upstream &&
            (settings.upstream->account.url.path + '/').starts_with('/' + first + '/'));
}

/// A proxy may take the prefix off the request's path, or leave it on. A mounted site always gets
/// it.
Route routeOf(const Call& call, const config::Settings& settings) {
    Route route{prefixOf(call, settings.server)};
    if (!route.prefix.empty() && call.pool == PoolName::None &&
        (call.mount || !isAmbiguous(route.prefix, settings))) {
        route.path = caldav::withoutPrefix(call.request.path, route.prefix);
    }
    auto segments = caldav::segmentsOf(route.path ? *route.path : call.request.path);
    if (!segments) return route;
    route.isValid = true;
    route.isPage = segments->empty() ? !explores(call.request) : PageHandler::serves(*segments);
    if (!segments->empty()) route.branch = std::move(segments->front());
    if (segments->size() == 2) route.leaf = std::move(segments->back());
    return route;
}

/// Clients look for the last two at the root, wherever the site is (RFC 6764, 5).
bool belongsTo(const Mount& mount, std::string_view path) {
    return mount.path.empty() || path == mount.path || path.starts_with(mount.path + '/') ||
           path == "/.well-known/caldav" || path == "/.well-known/carddav";
}

}  // namespace

Limits Router::limits() const {
    return limitsOf(*services_.site.config());
}

Answer Router::handle(Call& call) {
    Route route = routeOf(call, services_.site.config()->settings());
    return route.isPage ? PageHandler(services_, std::move(route)).answer(call)
                        : DavHandler(services_, std::move(route)).answer(call);
}

std::unique_ptr<RequestHandler> Router::handlerFor(const Poco::Net::HTTPServerRequest& request) {
    const std::string_view target = request.getURI();
    const std::string_view path = caldav::pathIn(target.substr(0, target.find('?')));
    if (!belongsTo(*services_.mount, path)) return nullptr;
    const Call call{.request = {request.getMethod(), std::string(path.empty() ? "/" : path)},
                    .peer = "",
                    .mount = services_.mount->path};
    Route route = routeOf(call, services_.site.config()->settings());
    if (route.isPage) return std::make_unique<PageHandler>(services_, std::move(route));
    return std::make_unique<DavHandler>(services_, std::move(route));
}

}  // namespace caviar::http
