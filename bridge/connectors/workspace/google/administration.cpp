#include "bridge/connectors/workspace/google/administration.h"

#include "bridge/connectors/workspace/google/calls.h"
#include "bridge/connectors/workspace/google/tokens.h"

namespace caviar::workspace {
namespace {

/// Google has a host of its own for the directory. Any other api_url must serve that as well.
config::Url directoryUrlFor(config::Url url) {
    if (url.host.ends_with(".googleapis.com")) url.host = "admin.googleapis.com";
    url.path = url.path.substr(0, url.path.rfind("/calendar/v3")) + "/admin/directory/v1";
    return url;
}

}  // namespace

Result<std::vector<ListedRoom>> googleRooms(const config::Google& settings) {
    const std::unique_ptr<TokenSource> tokens = googleTokens(settings, googleRoomsScope);
    Api api(directoryUrlFor(settings.apiUrl), *tokens, {}, {});
    Result<GoogleList> list =
        googleList("/customer/my_customer/resources/calendars?maxResults=500",
                   [&](const std::string& path) { return api.call("GET", path); });
    if (auto* fault = std::get_if<Fault>(&list)) return std::move(*fault);
    std::vector<ListedRoom> rooms;
    for (const Json& each : std::get<GoogleList>(list).items) {
        rooms.push_back(
            {each["resourceEmail"].text(), each["resourceName"].text(), each["capacity"].number()});
    }
    return rooms;
}

Result<bool> googleAnswersFor(const config::Google& settings, const config::Resource& room) {
    const std::unique_ptr<TokenSource> tokens = googleTokens(settings, googleCalendarsScope);
    Api api(settings.apiUrl, *tokens, {}, {});
    Result<Json> calendar = googleResult(api.call("GET", "/calendars/" + encoded(room.google)));
    if (auto* fault = std::get_if<Fault>(&calendar)) return std::move(*fault);
    return std::get<Json>(calendar)["autoAcceptInvitations"].flag();
}

}  // namespace caviar::workspace
