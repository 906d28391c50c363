#include "bridge/connectors/workspace/api.h"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <cstdlib>

#include "bridge/net/web.h"
#include "mapping/ical/date_time.h"
#include "mapping/ical/text.h"

namespace caviar::workspace {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t largestReply = std::size_t{64} << 20U;

/// Retry-After is a date or a number of seconds (RFC 9110, 10.2.3). Graph's may have a fraction.
std::chrono::milliseconds retryAfterOf(const caldav::Response& response) {
    const std::string text = response.header("Retry-After");
    double seconds = std::strtod(text.c_str(), nullptr);
    if (const std::optional<std::int64_t> date = caldav::parseHttpDate(text)) {
        const auto wait = ical::Instant(ical::Seconds(*date)) - std::chrono::system_clock::now();
        seconds = std::chrono::duration<double>(wait).count();
    }
    if (!std::isfinite(seconds)) return 0ms;
    return std::chrono::milliseconds(std::lround(std::clamp(seconds, 0.0, 3'600.0) * 1'000));
}

Fault::Kind faultKindOf(const Reply& reply) {
    if (reply.status == 429 || (reply.status >= 500 && reply.retryAfter > 0ms)) {
        return Fault::Kind::Throttled;
    }
    switch (reply.status) {
        case 401: return Fault::Kind::Login;
        case 403: return Fault::Kind::Forbidden;
        case 404:
        case 410: return Fault::Kind::NotFound;
        case 408: return Fault::Kind::Unreachable;
        case 409:
        case 412: return Fault::Kind::Changed;
        default: return reply.status / 100 == 4 ? Fault::Kind::Rejected : Fault::Kind::Unreachable;
    }
}

}  // namespace

Api::Api(config::Url base, TokenSource& tokens, caldav::Headers headers, std::stop_token stop)
    : base_(std::move(base)),
      tokens_(tokens),
      headers_(std::move(headers)),
      bounds_{.time = 30s, .bytes = largestReply, .stop = std::move(stop)} {}

Result<Reply> Api::call(const std::string& method, const std::string& path, const Json& body,
                        const caldav::Headers& headers) {
    caldav::Request request{method, base_.path + path, headers};
    if (!body.isNull()) {
        request.headers.emplace_back("Content-Type", "application/json");
        request.body = body.toString();
    }
    return send(std::move(request));
}

Result<Reply> Api::follow(const std::string& link, const caldav::Headers& headers) {
    const std::string origin = base_.origin();
    if (!ical::lower(link).starts_with(ical::lower(origin) + '/')) {
        return Fault{Fault::Kind::Unreachable,
                     base_.host + " gave a link to another server, which was not followed."};
    }
    return send({"GET", link.substr(origin.size()), headers});
}

Result<Reply> Api::send(caldav::Request request) {
    request.headers.insert(request.headers.end(), headers_.begin(), headers_.end());
    request.headers.emplace_back("Authorization", "");
    for (std::string refused;;) {
        Result<std::string> token = tokens_.token(refused, bounds_.stop);
        if (auto* fault = std::get_if<Fault>(&token)) return std::move(*fault);
        request.headers.back().second = "Bearer " + std::get<std::string>(token);
        try {
            const caldav::Response response = net::exchange(base_, request, bounds_);
            if (response.status != 401 || !refused.empty()) return replyOf(response);
        } catch (const net::Failure& failure) {
            return Fault{Fault::Kind::Unreachable, failure.what()};
        }
        refused = std::get<std::string>(std::move(token));
    }
}

Reply replyOf(const caldav::Response& response) {
    return {response.status, Json::parse(response.body).value_or(Json()), retryAfterOf(response)};
}

Fault faultOf(const Reply& reply) {
    if (reply.succeeded()) return {Fault::Kind::Unreachable, "The answer is cut off or malformed."};
    const Json error = reply.body["error"];
    std::string message = fmt::format("The answer is {}", reply.status);
    if (!error["code"].text().empty()) message += ' ' + ical::shortened(error["code"].text(), 80);
    const std::string said = ical::shortened(error["message"].text(), 300);
    message += said.empty() ? "." : ": " + said;
    return {faultKindOf(reply), std::move(message), reply.retryAfter};
}

std::optional<Fault> faultOf(const Result<Reply>& result) {
    if (const auto* fault = std::get_if<Fault>(&result)) return *fault;
    const auto& reply = std::get<Reply>(result);
    return reply.succeeded() ? std::nullopt : std::optional(faultOf(reply));
}

std::string encoded(std::string_view text) {
    std::string result;
    for (const char each : text) {
        const auto byte = static_cast<unsigned char>(each);
        if (std::isalnum(byte) != 0 || std::string_view("-._~@").find(each) != std::string::npos) {
            result += each;
        } else {
            result += fmt::format("%{:02X}", byte);
        }
    }
    return result;
}

std::string isoTime(std::chrono::sys_seconds time) {
    const std::string basic = ical::toString(time);
    return fmt::format("{}-{}-{}:{}:{}", basic.substr(0, 4), basic.substr(4, 2), basic.substr(6, 5),
                       basic.substr(11, 2), basic.substr(13, 2));
}

}  // namespace caviar::workspace
