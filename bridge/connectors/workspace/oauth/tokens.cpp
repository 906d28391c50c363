#include "bridge/connectors/workspace/oauth/tokens.h"

#include <fmt/core.h>

#include <algorithm>
#include <mutex>

#include "bridge/net/web.h"
#include "mapping/ical/text.h"

namespace caviar::workspace {
namespace {

using namespace std::chrono_literals;

/// What the endpoint says, without the lines of trace ids that Microsoft adds.
std::string explanationIn(const Json& body, const std::string& secret) {
    const std::string whole = body["error_description"].text();
    const std::string text =
        whole.substr(0, std::min(whole.find_first_of("\r\n"), whole.find(" Trace ID:")));
    if (!secret.empty() && text.find(secret) != std::string::npos) return "";
    return ical::shortened(text, 300);
}

Fault refusalOf(const TokenRequest& request, const Reply& reply) {
    Fault fault = faultOf(reply);
    if (fault.kind != Fault::Kind::Throttled && fault.kind != Fault::Kind::Unreachable) {
        fault.kind = Fault::Kind::Login;
    }
    fault.message =
        fmt::format("{} gave no token. The answer is {}", request.url.host, reply.status);
    const std::string code = ical::shortened(reply.body["error"].text(), 80);
    const std::string explanation = explanationIn(reply.body, request.secret);
    fault.message += (code.empty() ? "" : ' ' + code) + (explanation.empty() ? "." : ": ");
    fault.message += explanation;
    return fault;
}

Result<Reply> post(const TokenRequest& request, const std::stop_token& stop) {
    std::string body;
    for (const auto& [name, value] : request.form) {
        body += fmt::format("{}{}={}", body.empty() ? "" : "&", name, encoded(value));
    }
    const caldav::Headers headers{{"Content-Type", "application/x-www-form-urlencoded"}};
    try {
        return replyOf(
            net::exchange(request.url, {"POST", request.url.path, headers, body}, {.stop = stop}));
    } catch (const net::Failure& failure) {
        return Fault{Fault::Kind::Unreachable, failure.what()};
    }
}

/// It goes into a header.
bool isUsableToken(const std::string& token) {
    return !token.empty() && std::ranges::all_of(token, [](char x) { return x > ' ' && x <= '~'; });
}

class CachedTokens final : public TokenSource {
public:
    CachedTokens(std::function<TokenRequest()> request, std::chrono::milliseconds pause)
        : request_(std::move(request)), pause_(pause) {}

    Result<std::string> token(const std::string& refused, const std::stop_token& stop) override {
        const std::lock_guard lock(mutex_);
        if (token_ == refused) expires_ = renewal_ = {};
        if (Clock::now() >= std::max(renewal_, nextTry_)) {
            fault_ = renew(stop);
            if (fault_) nextTry_ = Clock::now() + std::max(pause_, fault_->wait);
        }
        // If an early renewal fails, the old token is still good.
        if (fault_ && Clock::now() >= expires_) return *fault_;
        return token_;
    }

private:
    using Clock = std::chrono::steady_clock;

    std::optional<Fault> renew(const std::stop_token& stop) {
        TokenRequest request;
        try {
            request = request_();
        } catch (const net::Failure& failure) {
            return Fault{Fault::Kind::Login, failure.what()};
        }
        const Clock::time_point asked = Clock::now();
        const Result<Reply> result = post(request, stop);
        if (const auto* fault = std::get_if<Fault>(&result)) return *fault;
        const auto& reply = std::get<Reply>(result);
        std::string token = reply.body["access_token"].text();
        if (!reply.succeeded() || !isUsableToken(token)) return refusalOf(request, reply);

        const std::chrono::milliseconds lifetime =
            1s * std::clamp<std::int64_t>(reply.body["expires_in"].number(300), 0, 86'400);
        token_ = std::move(token);
        expires_ = asked + lifetime;
        renewal_ = asked + lifetime * 3 / 4;
        return {};
    }

    std::function<TokenRequest()> request_;
    std::chrono::milliseconds pause_;
    std::mutex mutex_;
    std::string token_;
    std::optional<Fault> fault_;  ///< Of the last renewal.
    Clock::time_point expires_;
    Clock::time_point renewal_;
    Clock::time_point nextTry_;
};

}  // namespace

std::unique_ptr<TokenSource> tokensFrom(std::function<TokenRequest()> request,
                                        std::chrono::milliseconds pause) {
    return std::make_unique<CachedTokens>(std::move(request), pause);
}

}  // namespace caviar::workspace
