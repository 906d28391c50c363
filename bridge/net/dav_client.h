#pragma once

#include <functional>

#include "bridge/base/backoff.h"
#include "bridge/net/web.h"
#include "caldav/xml.h"

namespace caviar::remote {

/// Keeps requests from piling up behind a server that does not answer. Thread-safe.
class Breaker {
public:
    /// Runs the exchange. For a few seconds after one has timed out, further ones fail at once.
    caldav::Response guard(const std::function<caldav::Response()>& exchange);

private:
    Backoff backoff_;
};

/// One response of a multistatus.
struct Member {
    std::string path;  ///< Canonical.
    caldav::Element properties{};

    std::string text(caldav::XmlName name) const { return std::string(properties.textOf(name)); }
    std::vector<std::string> hrefs(caldav::XmlName name) const;
    bool is(caldav::XmlName resourceType) const;
    /// Changes whenever a calendar does; empty if the server has no such property.
    std::string version() const;
};

/// A server has answered with a status that the caller cannot use.
class Unexpected : public net::Failure {
public:
    Unexpected(const std::string& what, int status) : Failure(what), status_(status) {}

    int status() const { return status_; }
    bool isGone() const { return status_ == 404 || status_ == 410; }

private:
    int status_;
};

/// Talks to another CalDAV server under one login. Each call throws net::Failure.
class DavClient {
public:
    DavClient(config::Url server, caldav::Headers login, net::Bounds bounds,
              Breaker* breaker = nullptr)
        : server_(std::move(server)),
          login_(std::move(login)),
          bounds_(std::move(bounds)),
          breaker_(breaker) {}

    const config::Url& server() const { return server_; }
    const caldav::Headers& login() const { return login_; }

    /// Returns any status.
    caldav::Response send(caldav::Request request) const;
    /// Each of these throws Unexpected unless it succeeds.
    caldav::Response require(const caldav::Request& request) const;
    std::vector<Member> propfind(const std::string& path, int depth,
                                 std::initializer_list<caldav::XmlName> properties) const;
    /// With what `Member::is` and `Member::version` need.
    std::vector<Member> collections(const std::string& path, int depth) const;
    /// With their ETags and their texts.
    std::vector<Member> multiget(const std::string& calendar,
                                 const std::vector<std::string>& paths) const;
    /// The same for all the events of a calendar.
    std::vector<Member> events(const std::string& calendar) const;

private:
    std::vector<Member> ask(const char* method, const std::string& path, int depth,
                            std::string xml) const;

    config::Url server_;
    caldav::Headers login_;
    net::Bounds bounds_;
    Breaker* breaker_;
};

/// Normalises the encoding of a path, or of a URL's path, so that two can be compared. Empty if a
/// server could read part of it as "..".
std::string canonical(std::string_view target);
/// With a slash at the end.
std::string asCollection(std::string path);
std::string parentOf(const std::string& path);

/// Parses another server's XML answer, which may be long. Throws net::Failure.
caldav::Element parseAnswer(const caldav::Response& response);

}  // namespace caviar::remote
