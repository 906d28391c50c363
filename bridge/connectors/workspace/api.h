#pragma once

// The calls to either service: JSON over HTTP, with a bearer token.

#include "bridge/connectors/workspace/fault.h"
#include "bridge/connectors/workspace/json.h"
#include "bridge/net/bounds.h"
#include "caldav/message.h"

namespace caviar::workspace {

/// Gets access tokens, and keeps each until it is about to expire. Thread-safe.
class TokenSource {
public:
    virtual ~TokenSource() = default;

    /// `refused` is a token that the service has just turned down, or empty. It is not returned
    /// from the cache again.
    virtual Result<std::string> token(const std::string& refused, const std::stop_token& stop) = 0;
};

struct Reply {
    int status = 0;
    Json body{};  ///< Null unless it is a whole JSON object.
    std::chrono::milliseconds retryAfter{};

    bool succeeded() const { return status / 100 == 2; }
};

class Api {
public:
    /// `headers` go with every call. `tokens` must outlive this object.
    Api(config::Url base, TokenSource& tokens, caldav::Headers headers, std::stop_token stop);

    /// `path` is percent-encoded, may have a query, and follows the base's. After a 401 the call is
    /// made once more with a new token. Returns the reply, whatever its status.
    Result<Reply> call(const std::string& method, const std::string& path, const Json& body = {},
                       const caldav::Headers& headers = {});
    /// GETs a link that the service gave. One to another server is a Fault: it would get the token.
    Result<Reply> follow(const std::string& link, const caldav::Headers& headers = {});

private:
    Result<Reply> send(caldav::Request request);

    config::Url base_;
    TokenSource& tokens_;
    caldav::Headers headers_;
    net::Bounds bounds_;
};

Reply replyOf(const caldav::Response& response);

/// What a reply means that is not the one expected. A success here is one whose body is unusable.
Fault faultOf(const Reply& reply);
/// Empty if the call succeeded.
std::optional<Fault> faultOf(const Result<Reply>& result);

/// Percent-encodes a segment of a path, or a value in a query.
std::string encoded(std::string_view text);
/// Such as 2030-06-03T09:00:00, in UTC.
std::string isoTime(std::chrono::sys_seconds time);

}  // namespace caviar::workspace
