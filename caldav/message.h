#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace caviar::caldav {

class BodyFile;

using Headers = std::vector<std::pair<std::string, std::string>>;

/// By name in any case. Repeated headers are joined with commas.
std::optional<std::string> headerIn(const Headers& headers, std::string_view name);

/// A whole HTTP request, already read.
struct Request {
    std::string method;
    std::string path;  ///< Still percent-encoded, and without the query.
    Headers headers{};
    std::string body{};
    std::string query{};  ///< With its question mark, or empty.
    /// Holds a large body until it is needed. See loadBody.
    std::shared_ptr<const BodyFile> file{};

    std::optional<std::string> header(std::string_view name) const {
        return headerIn(headers, name);
    }
};

struct Response {
    int status = 200;
    Headers headers{};
    std::string body{};
    std::shared_ptr<const BodyFile> file{};  ///< If set, the body goes on in it. See body.h.

    std::string header(std::string_view name) const { return headerIn(headers, name).value_or(""); }
    Response with(std::string name, std::string value) &&;
    bool succeeded() const { return status / 100 == 2; }
};

Response textResponse(int status, std::string text);
Response calendarResponse(std::string text);
Response xmlResponse(int status, std::string xml);

/// The charset parameter of a Content-Type, in lower case; empty if it has none.
std::string charsetIn(std::string_view contentType);

/// As HTTP writes times (RFC 9110, 5.6.7).
std::string httpDate(std::int64_t unixSeconds);
/// That form or either of the two obsolete ones. Empty if the text is anything else.
std::optional<std::int64_t> parseHttpDate(std::string_view text);

}  // namespace caviar::caldav
