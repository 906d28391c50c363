#include "bridge/app/running_site.h"

#include "bridge/app/configuration.h"
#include "bridge/app/storage.h"
#include "bridge/base/log.h"

namespace caviar::app {

std::optional<config::Lmtp> lmtpOf(const config::Settings& settings) {
    return settings.mail ? settings.mail->lmtp : std::nullopt;
}

RunningSite::RunningSite(const config::Settings& settings, http::Mount* mount)
    : store_(openStore(settings.storage)),
      site_(*store_, std::make_shared<service::SiteConfig>(settings)),
      router_(site_, upstream_, mount) {
    applyConfig(*store_, *site_.config(), service::AppliedBy::Server);
}

void RunningSite::start() {
    if (const std::optional<config::Lmtp> lmtp = lmtpOf(site_.config()->settings())) {
        log::info("Taking mail by LMTP on " + listener_.emplace(*lmtp, site_).address());
    }
    jobs_.emplace(*store_, site_.config(), upstream_);
}

void RunningSite::reload(config::Settings settings) {
    auto config = std::make_shared<service::SiteConfig>(std::move(settings));
    applyConfig(*store_, *config, service::AppliedBy::Server);
    site_.use(std::move(config));
    jobs_.emplace(*store_, site_.config(), upstream_);
}

}  // namespace caviar::app
