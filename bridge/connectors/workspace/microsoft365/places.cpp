#include "bridge/connectors/workspace/microsoft365/places.h"

#include <fmt/core.h>

#include <set>

#include "bridge/connectors/workspace/microsoft365/tokens.h"

namespace caviar::workspace {

Result<std::vector<ListedRoom>> microsoft365Rooms(const config::Microsoft365& settings) {
    constexpr std::size_t fullPage = 100;
    constexpr std::size_t mostRooms = 100'000;
    const std::string path = "/places/microsoft.graph.room";
    const std::unique_ptr<TokenSource> tokens = microsoft365Tokens(settings);
    Api api(settings.graphUrl, *tokens, {}, {});
    std::vector<ListedRoom> rooms;
    std::set<std::string> seen;
    std::size_t count = 0;
    for (Result<Reply> result = api.call("GET", path);;) {
        if (std::optional<Fault> fault = faultOf(result)) return std::move(*fault);
        const auto& reply = std::get<Reply>(result);
        if (!reply.body["value"].isArray()) return faultOf(reply);
        const std::vector<Json> page = reply.body["value"].items();
        const std::size_t before = rooms.size();
        for (const Json& each : page) {
            const std::string address = each["emailAddress"].text();
            if (!seen.insert(address).second) continue;
            rooms.push_back({address, each["displayName"].text(), each["capacity"].number()});
        }
        count += page.size();
        // This list may end a full page without a link to the next.
        const std::string link = reply.body["@odata.nextLink"].text();
        const bool isLast = link.empty() && page.size() < fullPage;
        if (isLast || rooms.size() == before || count > mostRooms) return rooms;
        result = link.empty() ? api.call("GET", fmt::format("{}?$skip={}", path, count))
                              : api.follow(link);
    }
}

}  // namespace caviar::workspace
