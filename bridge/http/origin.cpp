#include "bridge/http/origin.h"

#include <Poco/Net/IPAddress.h>

#include "caldav/prefix.h"
#include "config/prefix.h"
#include "mapping/ical/text.h"

namespace caviar::http {
namespace {

/// A proxy appends what it saw, so only the last entry is its word.
std::string lastEntry(const Call& call, std::string_view header) {
    const std::string list = call.request.header(header).value_or("");
    return std::string(ical::trim(std::string_view(list).substr(list.rfind(',') + 1)));
}

}  // namespace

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

std::string originOf(const Call& call, const service::SiteConfig& config) {
    const config::Server& server = config.settings().server;
    std::string host = server.behindProxy ? lastEntry(call, "X-Forwarded-Host") : "";
    if (host.empty()) host = call.request.header("Host").value_or("");
    const bool plain =
        host.find_first_not_of(
            "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789.-_:[]") ==
        std::string::npos;
    if (!server.publicUrl.empty() || host.empty() || !plain) {
        const std::string url = config.publicUrl();
        return url.substr(0, url.size() - caldav::pathIn(url).size());
    }
    const bool secure =
        call.secure || (server.behindProxy && lastEntry(call, "X-Forwarded-Proto") != "http");
    return (secure ? "https://" : "http://") + host;
}

std::string prefixOf(const Call& call, const config::Server& server) {
    if (call.mount) return std::string(*call.mount);
    if (!server.publicUrl.empty() || !server.behindProxy) {
        return std::string(caldav::pathIn(server.publicUrl));
    }
    std::string prefix = lastEntry(call, "X-Forwarded-Prefix");
    if (prefix.empty()) prefix = lastEntry(call, "X-Script-Name");
    if (prefix.ends_with('/')) prefix.pop_back();
    return config::isPrefix(prefix) ? prefix : "";
}

std::string siteUrlOf(const Call& call, const service::SiteConfig& config) {
    return originOf(call, config) + prefixOf(call, config.settings().server);
}

}  // namespace caviar::http
