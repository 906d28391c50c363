#include "bridge/connectors/workspace/microsoft365/tokens.h"

#include "bridge/connectors/workspace/oauth/jwt.h"
#include "bridge/connectors/workspace/oauth/tokens.h"
#include "bridge/net/web.h"
#include "bridge/store/random.h"
#include "mapping/ical/text.h"

namespace caviar::workspace {
namespace {

/// The clouds for the US government and for China have a Graph of their own.
std::string scopeFor(const config::Url& graph) {
    const bool isNational =
        graph.host.ends_with(".microsoft.us") || graph.host.ends_with(".chinacloudapi.cn");
    return (isNational ? graph.origin() : "https://graph.microsoft.com") + "/.default";
}

/// RFC 7523, 2.2, in the form that Entra asks for.
std::string clientAssertion(const config::Microsoft365& settings) {
    const Pem pem{net::readSecretFile(settings.certificate), settings.certificate.string()};
    const std::int64_t now = numericDateNow();
    return signedToken(
        Json::object({{"alg", "PS256"}, {"typ", "JWT"}, {"x5t#S256", thumbprintOf(pem)}}),
        Json::object({{"aud", settings.tokenUrl.toString()},
                      {"iss", settings.clientId},
                      {"sub", settings.clientId},
                      {"jti", store::randomHex(16)},
                      {"iat", now},
                      {"nbf", now},
                      {"exp", now + 300}}),
        pem);
}

/// Entra's secrets have no spaces, so any around one came from pasting it.
std::string clientSecretOf(const config::Microsoft365& settings) {
    return std::string(ical::trim(net::reveal(settings.clientSecret)));
}

TokenRequest clientCredentials(const config::Microsoft365& settings) {
    const bool hasSecret = settings.certificate.empty();
    TokenRequest request{settings.tokenUrl,
                         {{"grant_type", "client_credentials"},
                          {"client_id", settings.clientId},
                          {"scope", scopeFor(settings.graphUrl)}},
                         hasSecret ? clientSecretOf(settings) : clientAssertion(settings)};
    if (!hasSecret) {
        request.form.emplace_back("client_assertion_type",
                                  "urn:ietf:params:oauth:client-assertion-type:jwt-bearer");
    }
    request.form.emplace_back(hasSecret ? "client_secret" : "client_assertion", request.secret);
    return request;
}

}  // namespace

std::unique_ptr<TokenSource> microsoft365Tokens(const config::Microsoft365& settings) {
    return tokensFrom([settings] { return clientCredentials(settings); }, settings.pollInterval);
}

}  // namespace caviar::workspace
