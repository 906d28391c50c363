#pragma once

#include <Poco/Net/HTTPRequestHandler.h>

#include "bridge/booking/live_site.h"
#include "bridge/http/authenticator.h"
#include "bridge/http/metrics.h"
#include "bridge/web/screens/screen_stamps.h"
#include "caldav/budget.h"

namespace caviar::http {

struct Mount;

/// What the request handlers of a site share. Thread-safe.
struct Services {
    service::LiveSite& site;
    remote::Upstream& upstream;
    Mount* mount = nullptr;  ///< Null in caviar's own server.
    Authenticator authenticator{upstream};
    Metrics metrics{};
    web::ScreenStamps screens{site};
};

/// What the router has made of a request's path.
struct Route {
    std::string prefix;                 ///< Under which the site is served; may be empty.
    std::optional<std::string> path{};  ///< Without the prefix, if it has to be taken off.
    bool isValid = false;
    bool isPage = false;
    std::string branch{};  ///< The first segment, decoded.
    std::string leaf{};    ///< The second, if there are just two.
};

Limits limitsOf(const service::SiteConfig& config);

/// Whether a request for the root comes from a calendar client, and not from a browser.
bool explores(const caldav::Request& request);

/// What DavHandler and PageHandler have in common: the prefix, the metrics, and the answer to a
/// failure. As is usual in Poco, each object serves one request.
class RequestHandler : public Poco::Net::HTTPRequestHandler {
public:
    RequestHandler(Services& services, Route route)
        : services_(services), route_(std::move(route)) {}

    /// For a Poco::Net::HTTPServer. It reads the request, calls `answer`, and sends the result.
    void handleRequest(Poco::Net::HTTPServerRequest& request,
                       Poco::Net::HTTPServerResponse& response) final;

    /// For a request that has been read whole. caviar's own server starts here, so that it copies
    /// nothing and no thread waits for a client. See Handler::handle.
    Answer answer(Call& call);

protected:
    /// The call's path and hrefs are without the prefix.
    virtual Answer serve(Call& call, service::Session& session) = 0;
    /// The path without anything that is secret.
    virtual std::string pathForLog(const std::string& path) const { return path; }

    /// Moves a large body from its file into memory. Until then, the body looks empty.
    void loadBody(Call& call, const service::SiteConfig& config) const;
    /// Calls `work`. If that proves heavy and the sender must wait, it returns a Defer instead.
    static Answer withinShare(const Call& call, const std::string& sender,
                              const std::function<Answer(caldav::Budget)>& work);

    Services& services_;
    Route route_;

private:
    Answer attempt(Call& call);
    Answer serveUnderPrefix(Call& call, service::Session& session);
};

}  // namespace caviar::http
