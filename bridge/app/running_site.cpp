#include "bridge/app/running_site.h"

#include <fmt/core.h>

#include <thread>

#include "bridge/app/configuration.h"
#include "bridge/app/storage.h"
#include "bridge/base/log.h"
#include "bridge/booking/waiting_lists.h"
#include "bridge/policy/spacing.h"

namespace caviar::app {
namespace {

/// The configuration is in force by now, so a failure must not be taken for its refusal. The next
/// reload or start does what is left.
void followUp(std::string_view failure, const std::function<void()>& task) {
    try {
        task();
    } catch (const std::exception& error) {
        log::warn(fmt::format("{}. A reload tries again: {}", failure, error.what()));
    }
}

/// Each has a change of its own, so that other changes can come between.
void reviewWaiters(store::Store& store, const service::SiteConfig& config) {
    followUp("The waiting lists were not tried with the new rules", [&] {
        service::Session session(store, config);
        for (const store::Request& each : service::waitersToReview(session.read())) {
            session.write([&](service::Transaction& tx) { service::reviewWaiter(tx, each); });
        }
    });
}

}  // namespace

std::optional<config::Lmtp> lmtpOf(const config::Settings& settings) {
    return settings.mail ? settings.mail->lmtp : std::nullopt;
}

RunningSite::RunningSite(const config::Settings& settings, http::Mount* mount)
    : store_(openStore(settings.storage)),
      site_(*store_, std::make_shared<service::SiteConfig>(settings)),
      router_(site_, upstream_, mount) {
    applyConfig(*store_, *site_.config(), service::AppliedBy::Server);
    reviewWaiters(*store_, *site_.config());
    recordSpacing();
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
    reviewWaiters(*store_, *config);  // Before anyone else can book by the new rules.
    oldConfigs_.emplace_back(site_.config());
    site_.use(std::move(config));
    jobs_.emplace(*store_, site_.config(), upstream_);
    recordSpacing();
}

void RunningSite::startWaitingJobs() {
    if (jobs_) jobs_->startWaiting();
    if (!isOldConfigInUse() && isSpacingOpen_) recordSpacing();
}

bool RunningSite::isOldConfigInUse() {
    std::erase_if(oldConfigs_, [](const auto& each) { return each.expired(); });
    return !oldConfigs_.empty();
}

/// This runs once the new parts and buffers are in force. New bookings then keep them, so a
/// snapshot shows every pair that breaks them, and no write has to wait for the search.
void RunningSite::recordSpacing() {
    using namespace std::chrono_literals;
    isSpacingOpen_ = false;
    followUp("The bookings were not compared with the new parts and buffers", [this] {
        site_.visit([this](service::Session& session) {
            service::SpacingChange change(session.read());
            if (change.isEmpty()) return;
            session.rest();
            for (int waits = 0; waits < 100 && isOldConfigInUse(); ++waits) {
                std::this_thread::sleep_for(10ms);
            }
            const bool isFinal = !isOldConfigInUse();
            change.look(session.read());
            for (const std::string& line : session.writeUnguarded(
                     [&](service::Transaction& tx) { return change.record(tx, isFinal); })) {
                log::warn(line);
            }
            isSpacingOpen_ = !isFinal;
        });
    });
}

}  // namespace caviar::app
