#pragma once

#include <atomic>

#include "bridge/http/deferred_pools.h"
#include "bridge/http/handler.h"

namespace Poco::Net {
class HTTPServerRequest;
class HTTPServerResponse;
}  // namespace Poco::Net

namespace caviar::http {

/// What the requests have in common when the site is mounted in a Poco::Net::HTTPServer.
struct Mount {
    std::string path;  ///< Such as "/rooms", or empty for the root.
    DeferredPools pools{};
    std::atomic<int> streams = 0;  ///< How many are open.
    std::atomic<bool> streamsEnded = false;
};

/// One request of a Poco::Net::HTTPServer, and its answer. It does on the connection's thread what
/// Connection does without blocking: reads the whole request, waits for turns, and sends streams.
class PocoExchange {
public:
    PocoExchange(Poco::Net::HTTPServerRequest& request, Poco::Net::HTTPServerResponse& response,
                 Mount& mount)
        : request_(request), response_(response), mount_(mount) {}

    void run(const Limits& limits, const std::function<Answer(Call&)>& answer);

private:
    std::variant<caldav::Request, caldav::Response> read(const Limits& limits);
    Answer answerInTurn(Call& call, const std::function<Answer(Call&)>& answer);
    void refuse(const caldav::Response& refusal);
    void setHead(const caldav::Response& response);
    void send(const caldav::Response& response);
    void send(const Stream& stream);

    Poco::Net::HTTPServerRequest& request_;
    Poco::Net::HTTPServerResponse& response_;
    Mount& mount_;
};

}  // namespace caviar::http
