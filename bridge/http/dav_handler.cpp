#include "bridge/http/dav_handler.h"

#include <utility>

#include "bridge/base/log.h"
#include "bridge/connectors/upstream/relay.h"
#include "bridge/dav/client_requests.h"
#include "bridge/dav/dav_backend.h"
#include "bridge/http/origin.h"
#include "bridge/http/pages.h"
#include "bridge/scheduling/slips.h"
#include "caldav/body.h"
#include "caldav/compression.h"
#include "caldav/paths.h"
#include "caldav/prefix.h"
#include "caldav/server.h"

namespace caviar::http {
namespace {

using caldav::Response;

bool onlyReads(const caldav::Request& request) {
    return request.method == "GET" || request.method == "HEAD" || request.method == "PROPFIND" ||
           request.method == "REPORT";
}

Response serveDav(const Call& call, service::Session& session, store::User user,
                  caldav::Budget budget = caldav::Budget()) {
    const service::SiteConfig& config = session.config();
    // Asked first, since after a write it would need a snapshot of its own.
    const bool isNews = isClientRequestNews(session, user.name, call.request.path);
    service::DavBackend backend(session, std::move(user),
                                call.request.header("User-Agent").value_or(""),
                                originOf(call, config));
    Response response =
        caldav::serve(call.request, backend,
                      {config.zone(), config.limits(), config.settings().limits.xmlDepth,
                       originOf(call, config), session.now()},
                      std::move(budget));
    try {
        if (onlyReads(call.request)) backend.settleWhatWasSeen();
        if (isNews && response.status < 400) noteClientRequest(session, backend.user().name);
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

}  // namespace

Answer DavHandler::serve(Call& call, service::Session& session) {
    const caldav::Request& request = call.request;
    const std::string& branch = route_.branch;
    if (branch == ".well-known" && (route_.leaf == "caldav" || route_.leaf == "carddav")) {
        return Response{301, {{"Location", std::string(caldav::rootPath)}}};
    }
    const std::optional<config::Upstream>& upstream = session.config().settings().upstream;
    if (!remote::isRoot(request.path) && branch != "dav" &&
        !(upstream && remote::isWithin(*upstream, request.path))) {
        return notFound();
    }
    auto result = services_.authenticator.authenticate(call, session);
    if (auto* answer = std::get_if<Answer>(&result)) return std::move(*answer);
    auto& caller = std::get<Caller>(result);
    const bool onward = upstream && (explores(request) || !remote::isRoot(request.path)) &&
                        remote::isUpstreams(session.read(), caller.login, request.path);
    if (onward) return passOn(call, session, std::move(caller));
    if (call.pool == PoolName::Passwords || call.pool == PoolName::RemoteLogins) {
        return Defer{Clock::now(), PoolName::Admitted};
    }
    const std::string sender = caller.user.name;
    return withinShare(call, sender, [&](caldav::Budget budget) {
        if (request.file) budget.spendAll();
        loadBody(call, session.config());
        Response response = serveDav(call, session, std::move(caller.user), std::move(budget));
        session.rest();
        return packed(request, withPrefix(std::move(response), call, session.config(),
                                          caldav::Paths::UnderDav));
    });
}

Answer DavHandler::passOn(Call& call, service::Session& session, Caller caller) {
    if (call.pool != PoolName::Upstream) return Defer{Clock::now(), PoolName::Upstream};
    loadBody(call, session.config());
    const auto here = [&](const caldav::Request& request) {
        Response response = serveDav({request, call.peer, call.secure}, session, caller.user);
        session.rest();
        caldav::loadBody(response);  // It may be joined with the upstream's.
        return response;
    };
    if (caller.login.home.empty() && !services_.authenticator.introduce(caller, call, session)) {
        return withPrefix(here(call.request), call, session.config(), caldav::Paths::UnderDav);
    }
    const bool marks =
        service::getsSlips(session.config(), call.request.header("User-Agent").value_or(""));
    Response response = remote::Relay(services_.upstream, session,
                                      {caller.login, caller.credentials,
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
