#include "bridge/connectors/workspace/google/calls.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

namespace caviar::workspace {
namespace {

/// Google throttles with 403 as well as 429. An API that is not enabled has the same domain.
bool isOverGoogleLimit(const Reply& reply) {
    return std::ranges::any_of(reply.body["error"]["errors"].items(), [](const Json& each) {
        const std::string reason = each["reason"].text();
        return reason.ends_with("Exceeded") ||
               (each["domain"].text() == "usageLimits" && reason != "accessNotConfigured");
    });
}

}  // namespace

void GoogleQuota::wait(const std::stop_token& stop) {
    // 480 calls a minute, and 112 at once after a quiet time.
    constexpr std::chrono::milliseconds spacing(125);
    constexpr std::chrono::seconds saved(14);
    std::unique_lock lock(mutex_);
    next_ = std::max(next_, std::chrono::steady_clock::now() - saved) + spacing;
    const auto turn = next_;
    stopped_.wait_until(lock, stop, turn, [] { return false; });
}

Result<Json> googleResult(const Result<Reply>& result) {
    std::optional<Fault> fault = faultOf(result);
    const auto* reply = std::get_if<Reply>(&result);
    if (!fault) return reply->body;
    if (reply != nullptr && reply->status == 403 && isOverGoogleLimit(*reply)) {
        fault->kind = Fault::Kind::Throttled;
    }
    return *fault;
}

Result<GoogleList> googleList(const std::string& path,
                              const std::function<Result<Reply>(const std::string&)>& get) {
    constexpr std::size_t mostPages = 2'000;
    GoogleList list;
    std::set<std::string> tokens;
    for (std::string token; tokens.insert(token).second && tokens.size() <= mostPages;) {
        Result<Json> page = googleResult(
            get(token.empty() ? path : fmt::format("{}&pageToken={}", path, encoded(token))));
        if (auto* fault = std::get_if<Fault>(&page)) return std::move(*fault);
        list.lastPage = std::get<Json>(page);
        if (list.lastPage.isNull()) return faultOf(Reply{200});
        for (const Json& each : list.lastPage["items"].items()) list.items.push_back(each);
        token = list.lastPage["nextPageToken"].text();
        if (token.empty()) return list;
    }
    return Fault{Fault::Kind::Unreachable, "The pages of the list do not end."};
}

}  // namespace caviar::workspace
