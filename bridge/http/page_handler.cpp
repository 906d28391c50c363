#include "bridge/http/page_handler.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "bridge/http/origin.h"
#include "bridge/http/pages.h"
#include "bridge/net/web.h"
#include "bridge/web/routes.h"

namespace caviar::http {
namespace {

using caldav::Response;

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

}  // namespace

bool PageHandler::serves(const std::vector<std::string>& segments) {
    const std::string& name = segments.front();
    return branchNamed(name) != nullptr || name == "freebusy" ||
           (segments.size() == 1 && (name == "healthz" || name == "metrics" || web::isRoute(name)));
}

std::string PageHandler::pathForLog(const std::string& path) const {
    for (const Branch& each : branches) {
        const std::string start = fmt::format("/{}/", each.name);
        if (each.isSecret && path.find(start) != std::string::npos) return start + "...";
    }
    return path;
}

Answer PageHandler::serve(Call& call, service::Session& session) {
    const std::string& branch = route_.branch;
    const std::string& leaf = route_.leaf;
    loadBody(call, session.config());
    if (web::isRoute(branch)) return serveWeb(call, session);
    const std::string& method = call.request.method;
    const Branch* open = branchNamed(branch);
    const bool takesPost = open != nullptr && open->takesPost;
    // Thunderbird probes with a PUT, and takes anything but 405 for a writable feed.
    if (method != "GET" && method != "HEAD" && (method != "POST" || !takesPost)) {
        return caldav::textResponse(405, "This can only be read.")
            .with("Allow", takesPost ? "GET, HEAD, POST" : "GET, HEAD");
    }
    if (open != nullptr) {
        // Many people may have the same link, so each address has a share of its own.
        const std::string sender = leaf + ' ' + clientOf(call, session.config().settings().server);
        return withinShare(call, sender, [&](caldav::Budget budget) {
            return open->serve({call, services_.screens, session, leaf, budget});
        });
    }
    if (branch == "healthz") return health(session);
    if (branch == "metrics") return serveMetrics(call, session);
    if (std::optional<Response> busy = publicFreeBusy(session, leaf)) return std::move(*busy);
    auto result = services_.authenticator.authenticate(call, session);
    if (auto* answer = std::get_if<Answer>(&result)) return std::move(*answer);
    return freeBusy(session, leaf);
}

/// A password in a form is checked as a client's is, under the same limits on guessing.
Answer PageHandler::serveWeb(const Call& call, service::Session& session) {
    const std::string& name = route_.branch;
    web::Context context(call.request, session, siteUrlOf(call, session.config()));
    const std::optional<web::Claim> claim = web::prepare(context, name);
    if (services_.authenticator.hasLeft(context.user, session)) context.user = {};
    if (!claim) {
        return withinShare(call, std::string(context.user.name), [&](caldav::Budget budget) {
            context.budget = std::move(budget);
            return web::serve(context, name);
        });
    }
    try {
        auto result =
            services_.authenticator.authenticate(claim->name, claim->password, call, session);
        auto* answer = std::get_if<Answer>(&result);
        if (answer == nullptr) {
            context.proven = std::get<Caller>(result).user;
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
Answer PageHandler::serveMetrics(const Call& call, service::Session& session) {
    if (session.config().settings().server.behindProxy ||
        (!call.peer.starts_with("127.") && call.peer != "::1")) {
        auto result = services_.authenticator.authenticate(call, session);
        if (auto* answer = std::get_if<Answer>(&result)) return std::move(*answer);
        if (!std::get<Caller>(result).user.is(store::User::Admin)) {
            return caldav::textResponse(403, "The metrics are for administrators.");
        }
    }
    return services_.metrics.toResponse(session.read());
}

}  // namespace caviar::http
