#include "bridge/connectors/workspace/microsoft365/mailbox.h"

#include <fmt/core.h>

#include <set>

namespace caviar::workspace::graph {
namespace {

/// Without these, ids change when an item moves, bodies are HTML, and a page has ten events.
caldav::Headers preferences() {
    return {{"Prefer",
             R"(IdType="ImmutableId", outlook.body-content-type="text", odata.maxpagesize=1000)"}};
}

constexpr std::size_t mostPages = 20'000;
constexpr int mostPagesWithoutNews = 10;

}  // namespace

Mailbox::Mailbox(const config::Url& graph, TokenSource& tokens, const std::string& address,
                 std::stop_token stop)
    : api_(graph, tokens, preferences(), std::move(stop)), path_("/users/" + encoded(address)) {}

Result<Reply> Mailbox::call(const std::string& method, const std::string& path, const Json& body) {
    ++calls_;
    return api_.call(method, path_ + path, body);
}

Result<Reply> Mailbox::follow(const std::string& link) {
    ++calls_;
    return api_.follow(link);
}

Result<std::string> Mailbox::readPages(const std::string& path, const Visit& visit) {
    return visitPages(call("GET", path), visit);
}

Result<std::string> Mailbox::followPages(const std::string& link, const Visit& visit) {
    return visitPages(follow(link), visit);
}

Result<std::string> Mailbox::visitPages(Result<Reply> page, const Visit& visit) {
    std::set<std::string> ids;
    int withoutNews = 0;
    for (std::size_t count = 0; count < mostPages && withoutNews < mostPagesWithoutNews; ++count) {
        if (std::optional<Fault> fault = faultOf(page)) return std::move(*fault);
        const Reply& reply = std::get<Reply>(page);
        if (!reply.body["value"].isArray()) return faultOf(reply);
        const std::size_t known = ids.size();
        for (const Json& each : reply.body["value"].items()) {
            if (each["id"].text().empty()) return faultOf(reply);
            ids.insert(each["id"].text());
            visit(each);
        }
        withoutNews = ids.size() > known ? 0 : withoutNews + 1;
        const std::string next = reply.body["@odata.nextLink"].text();
        if (next.empty()) return reply.body["@odata.deltaLink"].text();
        page = follow(next);
    }
    return Fault{Fault::Kind::Rejected, "The pages of an answer do not end."};
}

/// An id ends in the padding of base64, which a path may have as it is (RFC 3986, 3.3).
std::string eventPath(const std::string& id) {
    const std::size_t length = id.find_last_not_of('=') + 1;
    return "/events/" + encoded(std::string_view(id).substr(0, length)) + id.substr(length);
}

std::string datesQuery(ical::Period window) {
    return fmt::format("?startDateTime={}Z&endDateTime={}Z", isoTime(window.begin),
                       isoTime(window.end));
}

}  // namespace caviar::workspace::graph
