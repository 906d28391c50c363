#include "bridge/http/router.h"

#include <Poco/Base64Encoder.h>
#include <fmt/core.h>

#include <sstream>

#include "bridge/http/origin.h"
#include "bridge/http/pages.h"
#include "bridge/log.h"
#include "bridge/remote/relay.h"
#include "bridge/service/dav_backend.h"
#include "bridge/service/slips.h"
#include "bridge/web/assets.h"
#include "bridge/web/check_in.h"
#include "bridge/web/frame.h"
#include "bridge/web/routes.h"
#include "bridge/web/screens/screens.h"
#include "bridge/web/screens/watch.h"
#include "bridge/web/visit.h"
#include "caldav/compression.h"
#include "caldav/paths.h"
#include "caldav/server.h"
#include "mapping/ical/text.h"
#include "mapping/wording.h"

namespace caviar::http {
namespace {

using caldav::Response;

bool onlyReads(const caldav::Request& request) {
    return request.method == "GET" || request.method == "HEAD" || request.method == "PROPFIND" ||
           request.method == "REPORT";
}

Response serveDav(const Call& call, service::Session& session, store::User user) {
    const service::Setup& setup = session.setup();
    service::DavBackend backend(session, std::move(user),
                                call.request.header("User-Agent").value_or(""));
    Response response =
        caldav::serve(call.request, backend,
                      {setup.zone(), setup.limits(), setup.settings().limits.xmlDepth,
                       originOf(call, setup), session.now()});
    try {
        if (onlyReads(call.request)) backend.settleWhatWasSeen();
    } catch (const store::StorageError& error) {
        log::error(error.what());  // The answer is good, and the next read tries again.
    }
    return response;
}

/// One object is sent as it is, since clients need its strong ETag to change it.
Response packed(const caldav::Request& request, Response response) {
    const bool isObject = !request.path.ends_with('/') && !response.header("ETag").empty();
    return isObject ? std::move(response) : caldav::compressed(request, std::move(response));
}

Response failure(const std::exception& error) {
    const auto* storage = dynamic_cast<const store::StorageError*>(&error);
    const auto cause = storage != nullptr ? storage->cause() : store::StorageError::Cause::Other;
    if (cause == store::StorageError::Cause::Full) {
        return caldav::textResponse(507, "The server's disk is full. Nothing was changed.");
    }
    if (cause == store::StorageError::Cause::Busy) {
        return caldav::textResponse(503, "The database is busy. Nothing was changed.")
            .with("Retry-After", "5");
    }
    return caldav::textResponse(500, "The server failed. Its log has the cause.");
}

bool explores(const caldav::Request& request) {
    return request.method == "PROPFIND" || request.method == "OPTIONS" ||
           request.method == "REPORT";
}

bool isPage(const std::vector<std::string>& segments, const caldav::Request& request) {
    if (segments.empty()) return !explores(request);
    const std::string& branch = segments.front();
    if (segments.size() == 1 &&
        (branch == "healthz" || branch == "metrics" || web::isRoute(branch))) {
        return true;
    }
    return branch == "feeds" || branch == "visit" || branch == "display" || branch == "assets" ||
           branch == "check-in" || branch == "freebusy";
}

Call withLogin(Call call, const web::Claim& claim) {
    std::ostringstream header("Basic ", std::ios::ate);
    Poco::Base64Encoder encoder(header);
    encoder.rdbuf()->setLineLength(0);
    encoder << claim.name << ':' << claim.password;
    encoder.close();
    std::erase_if(call.request.headers,
                  [](const auto& each) { return ical::sameLetters(each.first, "Authorization"); });
    call.request.headers.emplace_back("Authorization", header.str());
    return call;
}

/// Without the token of a secret address.
std::string pathForLog(const std::string& path) {
    for (const char* each : {"/feeds/", "/visit/", "/display/", "/check-in/"}) {
        if (path.find(each) != std::string::npos) return each + std::string("...");
    }
    return path;
}

}  // namespace

Limits Router::limits() const {
    const config::Limits limits = site_.setup()->settings().limits;
    return {std::max<std::size_t>(limits.objectBytes, 1U << 20U),
            std::chrono::seconds(limits.requestSeconds)};
}

Answer Router::handle(const Call& call) {
    const Clock::time_point began = Clock::now();
    Answer result = attempt(call);
    if (const auto* response = std::get_if<Response>(&result)) {
        metrics_.count(call.request.method, response->status, Clock::now() - began);
    }
    return result;
}

Answer Router::attempt(const Call& call) {
    try {
        return site_.visit([&](service::Session& session) { return route(call, session); });
    } catch (const ical::Invalid& invalid) {
        return caldav::errorOf(invalid).toResponse();
    } catch (const caldav::Failure& refusal) {
        return refusal.error().toResponse();
    } catch (const net::Failure& outage) {
        return remote::gatewayError(outage);
    } catch (const std::exception& error) {
        Response response = failure(error);
        (response.status == 503 ? log::warn : log::error)(mapping::printable(fmt::format(
            "{} {}: {}", call.request.method, pathForLog(call.request.path), error.what())));
        return response;
    }
}

Answer Router::route(const Call& call, service::Session& session) {
    const caldav::Request& request = call.request;
    const auto segments = caldav::segmentsOf(request.path);
    if (!segments) return caldav::textResponse(400, "The path has a segment that is not valid.");
    const std::string branch = segments->empty() ? "" : segments->front();
    const std::string leaf = segments->size() == 2 ? segments->back() : "";
    if (branch == ".well-known" && (leaf == "caldav" || leaf == "carddav")) {
        return Response{301, {{"Location", std::string(caldav::rootPath)}}};
    }
    if (isPage(*segments, request)) return servePage(call, session, branch, leaf);
    const std::optional<config::Upstream>& upstream = session.setup().settings().upstream;
    if (!remote::isRoot(request.path) && branch != "dav" &&
        !(upstream && remote::isWithin(*upstream, request.path))) {
        return notFound();
    }
    auto admitted = gate_.admit(call, session);
    if (auto* answer = std::get_if<Answer>(&admitted)) return std::move(*answer);
    auto& guest = std::get<Guest>(admitted);
    const bool onward = upstream && (explores(request) || !remote::isRoot(request.path)) &&
                        remote::isUpstreams(session.read(), guest.login, request.path);
    return onward ? passOn(call, session, std::move(guest))
                  : packed(request, serveDav(call, session, std::move(guest.user)));
}

Answer Router::servePage(const Call& call, service::Session& session, const std::string& branch,
                         const std::string& leaf) {
    if (web::isRoute(branch)) return serveWeb(call, session, branch);
    const std::string& method = call.request.method;
    // Thunderbird probes with a PUT, and takes anything but 405 for a writable feed.
    if (method != "GET" && method != "HEAD" &&
        (method != "POST" || (branch != "display" && branch != "check-in"))) {
        return caldav::textResponse(405, "This can only be read.").with("Allow", "GET, HEAD");
    }
    if (branch == "healthz") return health(session);
    if (branch == "metrics") return serveMetrics(call, session);
    if (branch == "feeds") {
        return caldav::compressed(call.request, feed(session, call.request, leaf));
    }
    if (branch == "assets") return web::serveAsset(call.request, leaf).value_or(notFound());
    if (branch == "visit" || branch == "display" || branch == "check-in") {
        web::Context context(call.request, session, originOf(call, session.setup()));
        if (branch == "check-in") return web::serveCheckIn(context, leaf);
        if (branch == "visit") return web::serveVisit(context, leaf);
        if (!context.fields.has("events") || !screenOf(context.work(), leaf)) {
            return web::serveScreen(context, leaf);
        }
        // The last header keeps nginx from holding the events back.
        return Stream{
            web::guarded(
                {200, {{"Content-Type", "text/event-stream"}, {"X-Accel-Buffering", "no"}}}),
            web::Watch(site_, leaf)};
    }
    if (std::optional<Response> open = publicFreeBusy(session, leaf)) return std::move(*open);
    auto admitted = gate_.admit(call, session);
    if (auto* answer = std::get_if<Answer>(&admitted)) return std::move(*answer);
    return freeBusy(session, leaf);
}

/// A password in a form is checked as a client's is, under the same limits on guessing.
Answer Router::serveWeb(const Call& call, service::Session& session, const std::string& name) {
    web::Context context(call.request, session, originOf(call, session.setup()));
    if (const std::optional<web::Claim> claim = web::prepare(context, name)) {
        auto admitted = gate_.admit(withLogin(call, *claim), session, Gate::Door::Pages);
        auto* answer = std::get_if<Answer>(&admitted);
        if (answer == nullptr) {
            context.proven = std::get<Guest>(admitted).user;
        } else if (std::holds_alternative<Defer>(*answer)) {
            return std::move(*answer);
        } else if (std::get<Response>(*answer).status == 429) {
            context.errors = {{429, context.say("login.throttled")}};
        }
    }
    return web::serve(context, name);
}

/// Behind a proxy, everyone comes from loopback.
Answer Router::serveMetrics(const Call& call, service::Session& session) {
    if (session.setup().settings().server.behindProxy ||
        (!call.peer.starts_with("127.") && call.peer != "::1")) {
        auto admitted = gate_.admit(call, session);
        if (auto* answer = std::get_if<Answer>(&admitted)) return std::move(*answer);
        if (!std::get<Guest>(admitted).user.is(store::User::Admin)) {
            return caldav::textResponse(403, "The metrics are for administrators.");
        }
    }
    return metrics_.toResponse(session.read());
}

Answer Router::passOn(const Call& call, service::Session& session, Guest guest) {
    if (call.lane != Lane::Upstream) return Defer{Clock::now(), Lane::Upstream};
    const auto here = [&](const caldav::Request& request) {
        Response response = serveDav({request, call.peer, call.secure}, session, guest.user);
        session.rest();
        return response;
    };
    if (guest.login.home.empty() && !gate_.introduce(guest, call, session)) {
        return here(call.request);
    }
    const bool marks =
        service::getsSlips(session.setup(), call.request.header("User-Agent").value_or(""));
    Response response = remote::Relay(upstream_, session,
                                      {guest.login, guest.credentials,
                                       originOf(call, session.setup()), marks, here})
                            .serve(call.request);
    return response.status == 401 ? Gate::challenge("The name or the password is wrong.")
                                  : std::move(response);
}

}  // namespace caviar::http
