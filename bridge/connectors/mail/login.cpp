#include "bridge/connectors/mail/login.h"

#include <Poco/JSON/Parser.h>
#include <fmt/core.h>

#include "bridge/net/web.h"
#include "mapping/ical/text.h"

namespace caviar::mail {
namespace {

std::string formEncoded(const std::string& text) {
    const std::unique_ptr<char, void (*)(void*)> encoded(curl_easy_escape(nullptr, text.c_str(), 0),
                                                         curl_free);
    return encoded ? encoded.get() : "";
}

/// Empty if the text is no JSON object with such a member.
std::string memberOf(const std::string& json, const std::string& name) {
    try {
        return Poco::JSON::Parser()
            .parse(json)
            .extract<Poco::JSON::Object::Ptr>()
            ->optValue<std::string>(name, "");
    } catch (const Poco::Exception&) {
        return "";
    }
}

}  // namespace

void Login::apply(net::Curl& curl, const net::Bounds& bounds) {
    if (account_.user.empty()) return;
    curl.set(CURLOPT_USERNAME, account_.user);
    if (!account_.password.empty() || !oauth_) {
        return curl.set(CURLOPT_PASSWORD, net::reveal(account_.password));
    }
    if (std::chrono::steady_clock::now() >= expires_) renew(*oauth_, bounds);
    curl.set(CURLOPT_XOAUTH2_BEARER, token_);
}

void Login::renew(const config::OAuth& oauth, const net::Bounds& bounds) {
    std::string form =
        fmt::format("grant_type=client_credentials&client_id={}&client_secret={}",
                    formEncoded(oauth.clientId), formEncoded(net::reveal(oauth.clientSecret)));
    if (!oauth.scope.empty()) form += "&scope=" + formEncoded(oauth.scope);
    const caldav::Response answer =
        net::exchange(oauth.tokenUrl,
                      {"POST",
                       oauth.tokenUrl.path,
                       {{"Content-Type", "application/x-www-form-urlencoded"}},
                       std::move(form)},
                      bounds);
    token_ = answer.status == 200 ? memberOf(answer.body, "access_token") : "";
    if (token_.empty()) {
        throw net::Failure(
            fmt::format("{} gave no token: {} {} {}", oauth.tokenUrl.host, answer.status,
                        memberOf(answer.body, "error"),
                        ical::shortened(memberOf(answer.body, "error_description"), 300)));
    }
    const std::int64_t lifetime =
        ical::toInteger(memberOf(answer.body, "expires_in")).value_or(300);
    expires_ = std::chrono::steady_clock::now() +
               std::chrono::seconds(std::clamp<std::int64_t>(lifetime, 0, 86'400) * 3 / 4);
}

}  // namespace caviar::mail
