#include "bridge/http/router.h"

#include <fmt/core.h>

#include <system_error>

#include "bridge/base/log.h"
#include "bridge/connectors/upstream/relay.h"
#include "bridge/dav/client_requests.h"
#include "bridge/dav/dav_backend.h"
#include "bridge/dav/dav_error.h"
#include "bridge/http/origin.h"
#include "bridge/http/pages.h"
#include "bridge/scheduling/slips.h"
#include "bridge/web/routes.h"
#include "caldav/compression.h"
#include "caldav/paths.h"
#include "caldav/prefix.h"
#include "caldav/server.h"
#include "mapping/ical/text.h"
#include "mapping/text/wording.h"

namespace caviar::http {
namespace {

using caldav::Response;

bool onlyReads(const caldav::Request& request) {
    return request.method == "GET" || request.method == "HEAD" || request.method == "PROPFIND" ||
           request.method == "REPORT";
}

Response serveDav(const Call& call, service::Session& session, store::User user) {
    const service::SiteConfig& config = session.config();
    service::DavBackend backend(session, std::move(user),
                                call.request.header("User-Agent").value_or(""),
                                originOf(call, config));
    Response response =
        caldav::serve(call.request, backend,
                      {config.zone(), config.limits(), config.settings().limits.xmlDepth,
                       originOf(call, config), session.now()});
    try {
        if (onlyReads(call.request)) backend.settleWhatWasSeen();
        if (response.status < 400) {
            noteClientRequest(session, backend.user().name, call.request.path);
        }
    } catch (const store::StorageError& error) {
        log::warn(error.what());  // The answer is good, and the next read tries again.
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
    using Cause = store::StorageError::Cause;
    const auto later = [](std::string why) {
        return caldav::textResponse(503, std::move(why)).with("Retry-After", "5");
    };
    if (const auto* system = dynamic_cast<const std::system_error*>(&error);
        system != nullptr && system->code() == std::errc::resource_unavailable_try_again) {
        return later("The server is overloaded. Try again in a moment.");
    }
    switch (storage != nullptr ? storage->cause() : Cause::Other) {
        case Cause::Full:
            return caldav::textResponse(507, "The server's disk is full. Nothing was changed.");
        case Cause::Busy: return later("The database is busy. Nothing was changed.");
        case Cause::Unreachable:
            return later("The database cannot be reached. Try again in a moment.");
        default: return caldav::textResponse(500, "The server failed. Its log has the cause.");
    }
}

bool explores(const caldav::Request& request) {
    return request.method == "PROPFIND" || request.method == "OPTIONS" ||
           request.method == "REPORT";
}

/// What is served without a login. The last segment of a secret one is its token.
struct Branch {
    std::string_view name;
    Answer (*serve)(const OpenCall& open);
    bool isSecret = false;
    bool takesPost = false;
};

constexpr std::array<Branch, 5> branches{{
    {"assets", assetPage},
    {"feeds", feedPage, true},
    {"visit", visitPage, true},
    {"check-in", checkInPage, true, true},
    {"display", displayPage, true, true},
}};

const Branch* branchNamed(std::string_view name) {
    const auto* found = std::find_if(branches.begin(), branches.end(),
                                     [&](const Branch& each) { return each.name == name; });
    return found != branches.end() ? found : nullptr;
}

bool isPage(const std::vector<std::string>& segments, const caldav::Request& request) {
    if (segments.empty()) return !explores(request);
    const std::string& name = segments.front();
    return branchNamed(name) != nullptr || name == "freebusy" ||
           (segments.size() == 1 && (name == "healthz" || name == "metrics" || web::isRoute(name)));
}

/// Whether paths of the site itself begin as the prefix does, as with /dav or /desk.
bool isAmbiguous(std::string_view prefix, const config::Settings& settings) {
    const std::string first(ical::split(prefix, '/').front());
    return first == "dav" || isPage({first}, {}) ||
           (settings.upstream &&
            (settings.upstream->account.url.path + '/').starts_with('/' + first + '/'));
}

/// An object's own text is never changed.
Response withPrefix(Response response, const Call& call, const service::SiteConfig& config,
                    caldav::Paths paths) {
    const bool content =
        response.succeeded() && (call.request.method == "GET" || call.request.method == "HEAD");
    if (!content && !prefixOf(call, config.settings().server).empty()) {
        caldav::putPrefixOnHrefs(response, siteUrlOf(call, config), paths);
    }
    return response;
}

std::string pathForLog(const std::string& path) {
    for (const Branch& each : branches) {
        const std::string start = fmt::format("/{}/", each.name);
        if (each.isSecret && path.find(start) != std::string::npos) return start + "...";
    }
    return path;
}

}  // namespace

Limits Router::limits() const {
    const config::Limits limits = site_.config()->settings().limits;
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
        return site_.visit(
            [&](service::Session& session) { return routeUnderPrefix(call, session); });
    } catch (const ical::Invalid& invalid) {
        return caldav::errorOf(invalid).toResponse();
    } catch (const caldav::Failure& refusal) {
        return refusal.error().toResponse();
    } catch (const service::Failure& refusal) {
        return service::davErrorOf(refusal.error()).toResponse();
    } catch (const net::Failure& outage) {
        return remote::gatewayError(outage);
    } catch (const std::exception& error) {
        Response response = failure(error);
        (response.status == 503 ? log::warn : log::error)(mapping::printable(fmt::format(
            "{} {}: {}", call.request.method, pathForLog(call.request.path), error.what())));
        return response;
    }
}

/// A proxy may take the prefix off the request's path, or leave it on.
Answer Router::routeUnderPrefix(const Call& call, service::Session& session) {
    const config::Settings& settings = session.config().settings();
    const std::string prefix = prefixOf(call, settings.server);
    if (prefix.empty()) return route(call, session);
    Call inner = call;
    caldav::takePrefixOff(inner.request, siteUrlOf(call, session.config()));
    if (!isAmbiguous(prefix, settings)) {
        inner.request.path = caldav::withoutPrefix(call.request.path, prefix);
    }
    Answer answer = route(inner, session);
    if (auto* response = std::get_if<Response>(&answer)) {
        caldav::putPrefixOnHeaders(*response, prefix);
    }
    return answer;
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
    const std::optional<config::Upstream>& upstream = session.config().settings().upstream;
    if (!remote::isRoot(request.path) && branch != "dav" &&
        !(upstream && remote::isWithin(*upstream, request.path))) {
        return notFound();
    }
    auto admitted = authenticator_.admit(call, session);
    if (auto* answer = std::get_if<Answer>(&admitted)) return std::move(*answer);
    auto& guest = std::get<Guest>(admitted);
    const bool onward = upstream && (explores(request) || !remote::isRoot(request.path)) &&
                        remote::isUpstreams(session.read(), guest.login, request.path);
    if (onward) return passOn(call, session, std::move(guest));
    if (call.pool == PoolName::Passwords || call.pool == PoolName::RemoteLogins) {
        return Defer{Clock::now(), PoolName::Admitted};
    }
    return packed(request, withPrefix(serveDav(call, session, std::move(guest.user)), call,
                                      session.config(), caldav::Paths::UnderDav));
}

Answer Router::servePage(const Call& call, service::Session& session, const std::string& branch,
                         const std::string& leaf) {
    if (web::isRoute(branch)) return serveWeb(call, session, branch);
    const std::string& method = call.request.method;
    const Branch* open = branchNamed(branch);
    const bool takesPost = open != nullptr && open->takesPost;
    // Thunderbird probes with a PUT, and takes anything but 405 for a writable feed.
    if (method != "GET" && method != "HEAD" && (method != "POST" || !takesPost)) {
        return caldav::textResponse(405, "This can only be read.")
            .with("Allow", takesPost ? "GET, HEAD, POST" : "GET, HEAD");
    }
    if (open != nullptr) return open->serve({call, site_, session, leaf});
    if (branch == "healthz") return health(session);
    if (branch == "metrics") return serveMetrics(call, session);
    if (std::optional<Response> busy = publicFreeBusy(session, leaf)) return std::move(*busy);
    auto admitted = authenticator_.admit(call, session);
    if (auto* answer = std::get_if<Answer>(&admitted)) return std::move(*answer);
    return freeBusy(session, leaf);
}

/// A password in a form is checked as a client's is, under the same limits on guessing.
Answer Router::serveWeb(const Call& call, service::Session& session, const std::string& name) {
    web::Context context(call.request, session, siteUrlOf(call, session.config()));
    const std::optional<web::Claim> claim = web::prepare(context, name);
    if (authenticator_.hasLeft(context.user, session)) context.user = {};
    if (!claim) return web::serve(context, name);
    try {
        auto admitted = authenticator_.admit(claim->name, claim->password, call, session);
        auto* answer = std::get_if<Answer>(&admitted);
        if (answer == nullptr) {
            context.proven = std::get<Guest>(admitted).user;
        } else if (std::holds_alternative<Defer>(*answer)) {
            return std::move(*answer);
        } else if (std::get<Response>(*answer).status == 429) {
            context.errors = {{service::Error::TooManyAttempts, context.say("login.throttled")}};
        }
    } catch (const service::Failure& refusal) {
        context.errors = {refusal.error()};
    } catch (const net::Failure&) {
        context.errors = {{service::Error::Unavailable, context.say("login.unavailable")}};
    }
    return web::serve(context, name);
}

/// Behind a proxy, everyone comes from loopback.
Answer Router::serveMetrics(const Call& call, service::Session& session) {
    if (session.config().settings().server.behindProxy ||
        (!call.peer.starts_with("127.") && call.peer != "::1")) {
        auto admitted = authenticator_.admit(call, session);
        if (auto* answer = std::get_if<Answer>(&admitted)) return std::move(*answer);
        if (!std::get<Guest>(admitted).user.is(store::User::Admin)) {
            return caldav::textResponse(403, "The metrics are for administrators.");
        }
    }
    return metrics_.toResponse(session.read());
}

Answer Router::passOn(const Call& call, service::Session& session, Guest guest) {
    if (call.pool != PoolName::Upstream) return Defer{Clock::now(), PoolName::Upstream};
    const auto here = [&](const caldav::Request& request) {
        Response response = serveDav({request, call.peer, call.secure}, session, guest.user);
        session.rest();
        return response;
    };
    if (guest.login.home.empty() && !authenticator_.introduce(guest, call, session)) {
        return withPrefix(here(call.request), call, session.config(), caldav::Paths::UnderDav);
    }
    const bool marks =
        service::getsSlips(session.config(), call.request.header("User-Agent").value_or(""));
    Response response = remote::Relay(upstream_, session,
                                      {guest.login, guest.credentials,
                                       originOf(call, session.config()), marks, here})
                            .serve(call.request);
    if (response.status == 401) {
        return Authenticator::challenge("The name or the password is wrong.");
    }
    // The answer about free and busy time repeats the addresses as they were sent.
    return withPrefix(std::move(response), call, session.config(),
                      call.request.method == "POST" ? caldav::Paths::UnderDav : caldav::Paths::All);
}

}  // namespace caviar::http
