#include "bridge/http/request_handler.h"

#include <Poco/Net/HTTPServerRequest.h>
#include <fmt/core.h>

#include <algorithm>
#include <system_error>

#include "bridge/base/log.h"
#include "bridge/connectors/upstream/relay.h"
#include "bridge/dav/dav_error.h"
#include "bridge/http/heavy_requests.h"
#include "bridge/http/origin.h"
#include "bridge/http/poco_exchange.h"
#include "caldav/body.h"
#include "caldav/prefix.h"
#include "mapping/text/wording.h"

namespace caviar::http {
namespace {

using caldav::Response;

Response failure(const std::exception& error) {
    const auto* storage = dynamic_cast<const store::StorageError*>(&error);
    using Cause = store::StorageError::Cause;
    const auto later = [](std::string why) {
        return caldav::textResponse(503, std::move(why)).with("Retry-After", "5");
    };
    const auto* system = dynamic_cast<const std::system_error*>(&error);
    const std::error_code code = system != nullptr ? system->code() : std::error_code();
    if (code == std::errc::resource_unavailable_try_again ||
        code == std::errc::too_many_files_open) {
        return later("The server is overloaded. Try again in a moment.");
    }
    if (code == std::errc::no_space_on_device || code == std::errc::file_too_large) {
        return later("The server has no room for this answer. Try again later.");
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

}  // namespace

Limits limitsOf(const service::SiteConfig& config) {
    const config::Limits& limits = config.settings().limits;
    return {std::max<std::size_t>(limits.objectBytes, 1U << 20U),
            std::chrono::seconds(limits.requestSeconds)};
}

bool explores(const caldav::Request& request) {
    return request.method == "PROPFIND" || request.method == "OPTIONS" ||
           request.method == "REPORT";
}

/// The other program chooses where it listens, so each request is checked for a safe connection.
void RequestHandler::handleRequest(Poco::Net::HTTPServerRequest& request,
                                   Poco::Net::HTTPServerResponse& response) {
    const std::shared_ptr<const service::SiteConfig> config = services_.site.config();
    const bool safe = request.secure() || request.clientAddress().host().isLoopback() ||
                      config->settings().server.behindProxy;
    PocoExchange(request, response, *services_.mount).run(limitsOf(*config), [&](Call& call) {
        if (safe) return answer(call);
        return Answer(caldav::textResponse(403,
                                           "Passwords would cross the network in clear. Use HTTPS, "
                                           "or set behind_proxy if a proxy does the TLS."));
    });
}

Answer RequestHandler::answer(Call& call) {
    const Clock::time_point began = Clock::now();
    Answer result = attempt(call);
    if (const auto* response = std::get_if<Response>(&result)) {
        services_.metrics.count(call.request.method, response->status, Clock::now() - began);
    }
    return result;
}

Answer RequestHandler::attempt(Call& call) {
    try {
        return services_.site.visit(
            [&](service::Session& session) { return serveUnderPrefix(call, session); });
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

Answer RequestHandler::serveUnderPrefix(Call& call, service::Session& session) {
    if (!route_.isValid) {
        return caldav::textResponse(400, "The path has a segment that is not valid.");
    }
    if (route_.prefix.empty()) return serve(call, session);
    if (call.pool == PoolName::None) {  // A deferred call has had the prefix taken off.
        caldav::takePrefixOff(call.request, siteUrlOf(call, session.config()));
        if (route_.path) call.request.path = *route_.path;
    }
    Answer result = serve(call, session);
    if (auto* response = std::get_if<Response>(&result)) {
        caldav::putPrefixOnHeaders(*response, route_.prefix);
    }
    return result;
}

void RequestHandler::loadBody(Call& call, const service::SiteConfig& config) const {
    if (!call.request.file) return;
    caldav::Request part{.method = call.request.method, .path = "", .file = call.request.file};
    caldav::loadBody(part);
    if (!route_.prefix.empty()) caldav::takePrefixOff(part, siteUrlOf(call, config));
    call.request.body = std::move(part.body);
    call.request.file = nullptr;
}

Answer RequestHandler::withinShare(const Call& call, const std::string& sender,
                                   const std::function<Answer(caldav::Budget)>& work) {
    if (call.heavy == nullptr) return work(caldav::Budget());
    std::optional<Response> refusal;
    std::unique_ptr<HeavyRequests::Place> place;
    const auto mayBeHeavy = [&] {
        refusal = call.heavy->checkUnsent(sender);
        if (!refusal && call.pool != PoolName::Heavy) place = call.heavy->tryEnter(sender);
        return !refusal && (place || call.pool == PoolName::Heavy);
    };
    try {
        Answer result = work(caldav::Budget(std::cref(mayBeHeavy)));
        if (auto* response = std::get_if<Response>(&result)) {
            caldav::moveToFileIfLarge(*response);
            if (response->file) call.heavy->noteAnswer(sender, response->file);
        }
        return result;
    } catch (const caldav::Budget::Exceeded&) {
        if (refusal) return std::move(*refusal);
        return Defer{Clock::now(), PoolName::Heavy, sender};
    }
}

}  // namespace caviar::http
