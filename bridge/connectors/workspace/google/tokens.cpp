#include "bridge/connectors/workspace/google/tokens.h"

#include "bridge/connectors/workspace/oauth/jwt.h"
#include "bridge/connectors/workspace/oauth/tokens.h"
#include "bridge/net/failure.h"
#include "bridge/net/web.h"

namespace caviar::workspace {
namespace {

Json serviceAccountKey(const config::Google& settings) {
    Json key = Json::parse(net::readSecretFile(settings.keyFile)).value_or(Json());
    if (key["client_email"].text().empty() || key["private_key"].text().empty()) {
        throw net::Failure(settings.keyFile.string() + " is not a service account's key in JSON.");
    }
    return key;
}

config::Url tokenUrlFor(const config::Google& settings, const Json& key) {
    if (settings.tokenUrl) return *settings.tokenUrl;
    const std::string given = key["token_uri"].text();
    const std::optional<config::Url> url =
        config::parseUrl(given.empty() ? "https://oauth2.googleapis.com/token" : given);
    if (!url || !url->scheme.starts_with("http") || !url->isPrivate()) {
        throw net::Failure("token_uri in " + settings.keyFile.string() +
                           " must begin with https://.");
    }
    return *url;
}

TokenRequest bearerGrant(const config::Google& settings, const std::string& scope) {
    const Json key = serviceAccountKey(settings);
    const config::Url url = tokenUrlFor(settings, key);
    const std::string account = key["client_email"].text();
    const std::int64_t now = numericDateNow();
    const std::string assertion =
        signedToken(Json::object({{"alg", "RS256"}, {"typ", "JWT"}}),
                    Json::object({{"iss", account},
                                  {"sub", settings.subject.empty() ? account : settings.subject},
                                  {"scope", scope},
                                  {"aud", url.toString()},
                                  {"iat", now},
                                  {"exp", now + 3'600}}),
                    {key["private_key"].text(), settings.keyFile.string()});
    return {
        url,
        {{"grant_type", "urn:ietf:params:oauth:grant-type:jwt-bearer"}, {"assertion", assertion}},
        assertion};
}

}  // namespace

std::unique_ptr<TokenSource> googleTokens(const config::Google& settings,
                                          const std::string& scope) {
    return tokensFrom([settings, scope] { return bearerGrant(settings, scope); },
                      settings.pollInterval);
}

std::string googleClientId(const config::Google& settings) {
    try {
        return serviceAccountKey(settings)["client_id"].text();
    } catch (const net::Failure&) {
        return "";
    }
}

}  // namespace caviar::workspace
