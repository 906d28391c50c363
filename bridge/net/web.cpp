#include "bridge/net/web.h"

#include <fmt/core.h>
#include <openssl/evp.h>

#include <fstream>

#include "bridge/net/curl.h"
#include "mapping/ical/encoding.h"
#include "mapping/ical/text.h"

namespace caviar::net {
namespace {

/// Of the last response: redirects and "100 Continue" come before it.
caldav::Headers headersIn(const std::vector<std::string>& lines) {
    caldav::Headers headers;
    for (const std::string& line : lines) {
        const std::size_t colon = line.find(':');
        if (line.starts_with("HTTP/")) {
            headers.clear();
        } else if (colon != std::string::npos) {
            headers.emplace_back(line.substr(0, colon),
                                 ical::trim(std::string_view(line).substr(colon + 1)));
        }
    }
    return headers;
}

}  // namespace

caldav::Response exchange(const config::Url& server, const caldav::Request& request,
                          const Bounds& bounds, Redirects redirects) {
    thread_local Curl curl;
    curl.begin({server.scheme, server.host, server.port, request.path + request.query}, bounds);
    std::vector<std::string> headers{"Expect:"};
    for (const auto& [name, value] : request.headers) {
        headers.push_back(fmt::format("{}: {}", name, value));
    }
    curl.set(CURLOPT_HTTPHEADER, headers);
    curl.set(CURLOPT_USERAGENT, "caviar");
    curl.set(CURLOPT_ACCEPT_ENCODING, "");
    if (request.method == "HEAD") {
        curl.set(CURLOPT_NOBODY, 1);
    } else if (request.method != "GET") {
        curl.upload(request.body);
        curl.set(CURLOPT_CUSTOMREQUEST, request.method);
    }
    // If a kept connection ends without an answer, libcurl sends the request again. The server may
    // have acted on it, and these two methods are not safe to repeat (RFC 9110, 9.2.2).
    if (request.method == "POST" || request.method == "PATCH") curl.set(CURLOPT_FRESH_CONNECT, 1);
    if (redirects == Redirects::Followed) {  // libcurl gives no other host the Authorization.
        curl.set(CURLOPT_FOLLOWLOCATION, 1);
        curl.set(CURLOPT_MAXREDIRS, 5);
        curl.set(CURLOPT_REDIR_PROTOCOLS_STR, server.scheme == "https" ? "https" : "http,https");
    }
    std::string body = curl.perform();
    return {static_cast<int>(curl.status()), headersIn(curl.lines()), std::move(body)};
}

std::string readSecretFile(const std::filesystem::path& file) {
    std::string bytes(std::size_t{1} << 16U, '\0');  // Ample for a key and a chain of certificates.
    std::ifstream stream(file);
    stream.read(bytes.data(), std::ssize(bytes));
    bytes.resize(static_cast<std::size_t>(stream.gcount()));
    if (bytes.empty()) throw Failure(file.string() + " cannot be read, or is empty.");
    return ical::narrowed(bytes);
}

std::string reveal(const config::Secret& secret) {
    if (secret.file.empty()) return secret.text;
    const std::string text = readSecretFile(secret.file);
    std::string line = text.substr(0, text.find('\n'));
    if (line.ends_with('\r')) line.pop_back();
    return line;
}

std::string base64(std::string_view text) {
    std::string encoded((text.size() + 2) / 3 * 4, '\0');
    EVP_EncodeBlock(reinterpret_cast<unsigned char*>(encoded.data()),
                    reinterpret_cast<const unsigned char*>(text.data()),
                    static_cast<int>(text.size()));
    return encoded;
}

caldav::Headers basicLogin(const config::Account& account) {
    if (account.user.empty()) return {};
    return {{"Authorization", "Basic " + base64(account.user + ':' + reveal(account.password))}};
}

}  // namespace caviar::net
