#pragma once

#include <optional>
#include <vector>

#include "bridge/app/jobs.h"
#include "bridge/connectors/mail/listener.h"
#include "bridge/http/router.h"

namespace caviar::app {

std::optional<config::Lmtp> lmtpOf(const config::Settings& settings);

/// All of a server but its HTTP socket: the database, the router, the timed jobs and LMTP.
/// `caviar serve` and HandlerFactory each have one.
class RunningSite {
public:
    /// Opens the database and applies the configuration. Throws config::Mistake.
    explicit RunningSite(const config::Settings& settings, http::Mount* mount = nullptr);

    /// Starts the timed jobs and LMTP.
    void start();
    /// Applies another configuration, and restarts the jobs. If it is refused, the old one stays.
    void reload(config::Settings settings);
    /// Does what had to wait: see Jobs::startWaiting and `recordSpacing`. Call it now and then.
    void startWaitingJobs();

    service::LiveSite& live() { return site_; }
    http::Router& router() { return router_; }

private:
    bool isOldConfigInUse();
    void recordSpacing();

    std::unique_ptr<store::Store> store_;
    service::LiveSite site_;
    remote::Upstream upstream_;
    http::Router router_;
    std::optional<Jobs> jobs_;
    std::optional<mail::Listener> listener_;
    /// Replaced configurations. A request that began with one finishes with it.
    std::vector<std::weak_ptr<const service::SiteConfig>> oldConfigs_;
    bool isSpacingOpen_ = false;  ///< It must be looked at again when those have finished.
};

}  // namespace caviar::app
