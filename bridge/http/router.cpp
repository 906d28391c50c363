#include "bridge/http/router.h"

#include <Poco/Exception.h>
#include <Poco/Net/HTTPBasicCredentials.h>
#include <Poco/Net/IPAddress.h>
#include <fmt/core.h>

#include "bridge/http/pages.h"
#include "bridge/log.h"
#include "bridge/service/dav_backend.h"
#include "caldav/paths.h"
#include "caldav/server.h"
#include "mapping/ical/encoding.h"
#include "mapping/ical/text.h"
#include "mapping/wording.h"

namespace caviar::http {
namespace {

using caldav::Response;

Response with(Response response, std::string header, std::string value) {
    response.headers.emplace_back(std::move(header), std::move(value));
    return response;
}

Response challenge(std::string why) {
    return with(caldav::textResponse(401, std::move(why)), "WWW-Authenticate",
                R"(Basic realm="caviar", charset="UTF-8")");
}

Response tooManyGuesses() {
    return with(
        caldav::textResponse(429, "Too many wrong passwords. Wait a moment, and try again."),
        "Retry-After", "30");
}

/// A proxy appends what it saw, so only the last entry is its word.
std::string lastEntry(const Call& call, std::string_view header) {
    const std::string list = call.request.header(header).value_or("");
    return std::string(ical::trim(std::string_view(list).substr(list.rfind(',') + 1)));
}

/// One IPv6 client has a whole /64 to choose addresses from.
std::string clientOf(const Call& call, const config::Server& server) {
    Poco::Net::IPAddress address;
    const bool forwarded = server.behindProxy && Poco::Net::IPAddress::tryParse(
                                                     lastEntry(call, "X-Forwarded-For"), address);
    if (!forwarded && (call.peer.find(':') == std::string::npos ||
                       !Poco::Net::IPAddress::tryParse(call.peer, address))) {
        return call.peer;
    }
    if (address.family() == Poco::Net::IPAddress::IPv4 || address.isIPv4Mapped() ||
        address.isLoopback()) {
        return address.toString();
    }
    return (Poco::Net::IPAddress(address.addr(), address.length()) &
            Poco::Net::IPAddress(64, Poco::Net::IPAddress::IPv6))
        .toString();
}

std::string originOf(const Call& call, const service::Setup& setup) {
    const config::Server& server = setup.settings().server;
    std::string host = server.behindProxy ? lastEntry(call, "X-Forwarded-Host") : "";
    if (host.empty()) host = call.request.header("Host").value_or("");
    const bool plain =
        host.find_first_not_of(
            "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789.-_:[]") ==
        std::string::npos;
    if (!server.publicUrl.empty() || host.empty() || !plain) return setup.publicUrl();
    const bool secure =
        call.secure || (server.behindProxy && lastEntry(call, "X-Forwarded-Proto") != "http");
    return (secure ? "https://" : "http://") + host;
}

/// Some clients send Latin-1 whatever the challenge says.
std::optional<auth::Attempt> credentialsIn(const caldav::Request& request) {
    const std::string header = request.header("Authorization").value_or("");
    if (!ical::sameLetters(header.substr(0, 6), "Basic ")) return {};
    try {
        const Poco::Net::HTTPBasicCredentials sent(header.substr(6));
        const std::string& password = sent.getPassword();
        return auth::Attempt{"", ical::lower(sent.getUsername()),
                             ical::isUtf8(password) ? password : ical::decodeLine(password), ""};
    } catch (const Poco::Exception&) {
        return {};
    }
}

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

Response failure(const std::exception& error) {
    const auto* storage = dynamic_cast<const store::StorageError*>(&error);
    const auto cause = storage != nullptr ? storage->cause() : store::StorageError::Cause::Other;
    if (cause == store::StorageError::Cause::Full) {
        return caldav::textResponse(507, "The server's disk is full. Nothing was changed.");
    }
    if (cause == store::StorageError::Cause::Busy) {
        return with(caldav::textResponse(503, "The database is busy. Nothing was changed."),
                    "Retry-After", "5");
    }
    return caldav::textResponse(500, "The server failed. Its log has the cause.");
}

}  // namespace

Limits Router::limits() const {
    const config::Limits limits = site_.setup()->settings().limits;
    return {std::max<std::size_t>(limits.objectBytes, 1U << 20U),
            std::chrono::seconds(limits.requestSeconds)};
}

Router::Answer Router::handle(const Call& call) {
    try {
        return site_.visit([&](service::Session& session) { return route(call, session); });
    } catch (const ical::Invalid& invalid) {
        return caldav::errorOf(invalid).toResponse();
    } catch (const std::exception& error) {
        const bool secret = call.request.path.find("/feeds/") != std::string::npos;
        log::error(mapping::printable(fmt::format("{} {}: {}", call.request.method,
                                                  secret ? "/feeds/..." : call.request.path,
                                                  error.what())));
        return failure(error);
    }
}

Router::Answer Router::route(const Call& call, service::Session& session) {
    const caldav::Request& request = call.request;
    const auto segments = caldav::segmentsOf(request.path);
    if (!segments) return caldav::textResponse(400, "The path has a segment that is not valid.");
    const std::string branch = segments->empty() ? "" : segments->front();
    const std::string leaf = segments->size() == 2 ? segments->back() : "";
    if (branch == ".well-known" && (leaf == "caldav" || leaf == "carddav")) {
        return Response{301, {{"Location", std::string(caldav::rootPath)}}};
    }

    const bool dav = branch == "dav" || (branch.empty() && (request.method == "PROPFIND" ||
                                                            request.method == "OPTIONS" ||
                                                            request.method == "REPORT"));
    const bool page = branch.empty() || (branch == "healthz" && segments->size() == 1) ||
                      branch == "feeds" || branch == "freebusy";
    if (!dav && !page) return caldav::textResponse(404, "There is nothing at this address.");
    // Thunderbird probes with a PUT, and takes anything but 405 for a writable feed.
    if (!dav && request.method != "GET" && request.method != "HEAD") {
        return with(caldav::textResponse(405, "This can only be read."), "Allow", "GET, HEAD");
    }
    if (!dav && branch.empty()) return frontPage(session.setup(), originOf(call, session.setup()));
    if (branch == "healthz") return health(session);
    if (branch == "feeds") return feed(session, request, leaf);
    if (std::optional<Response> open =
            branch == "freebusy" ? publicFreeBusy(session, leaf) : std::nullopt) {
        return std::move(*open);
    }

    auto login = logIn(call, session);
    if (auto* answer = std::get_if<Answer>(&login)) return std::move(*answer);
    return dav ? serveDav(call, session, std::get<store::User>(std::move(login)))
               : freeBusy(session, leaf);
}

std::variant<store::User, Router::Answer> Router::logIn(const Call& call,
                                                        service::Session& session) {
    std::optional<auth::Attempt> attempt = credentialsIn(call.request);
    if (!attempt || attempt->password.empty()) {
        return challenge("Log in with your name and password.");
    }
    const store::Users& users = session.read().users;
    std::optional<store::User> user = attempt->name.find('@') == std::string::npos
                                          ? users.named(attempt->name)
                                          : users.withEmail(attempt->name);
    attempt->client = clientOf(call, session.setup().settings().server);
    if (user) attempt->storedHash = user->passwordHash;

    std::optional<auth::Verdict> verdict = logins_.recall(*attempt, Clock::now());
    if (!verdict && !call.deferred) return Defer{logins_.takeTurn(*attempt, Clock::now())};
    if (!verdict) {
        session.rest();
        verdict = logins_.verify(*attempt, Clock::now());
        // What was typed for a name may be a password, so an unknown one is not logged.
        if (verdict != auth::Verdict::Accepted) {
            log::warn(fmt::format("Failed login from {} as {}", attempt->client,
                                  user ? user->name : "an unknown user"));
        }
    }
    if (verdict == auth::Verdict::Accepted) return std::move(*user);
    return verdict == auth::Verdict::Throttled ? tooManyGuesses()
                                               : challenge("The name or the password is wrong.");
}

}  // namespace caviar::http
