#include "bridge/app/jobs.h"

#include <fmt/core.h>

#include <condition_variable>
#include <system_error>
#include <utility>

#include "bridge/admin/retention.h"
#include "bridge/admin/summaries.h"
#include "bridge/app/connector_table.h"
#include "bridge/auth/company_accounts.h"
#include "bridge/base/log.h"
#include "bridge/connectors/sources/source_connector.h"
#include "bridge/connectors/workspace/workspace_connector.h"
#include "bridge/features/displays/check_ins.h"
#include "bridge/features/displays/notices.h"
#include "bridge/features/reminders/reminders.h"
#include "bridge/net/failure.h"
#include "bridge/site/config_guard.h"
#include "mapping/text/wording.h"

namespace caviar::app {
namespace {

using namespace std::chrono_literals;
using service::Session;

/// Runs the task and logs its failure. A repeated failure, as of a peer that is down, is logged
/// once.
void attempt(const std::string& failure, const std::function<void()>& task,
             std::string& lastCause) {
    try {
        task();
        lastCause.clear();
    } catch (const std::exception& error) {
        const auto* remote = dynamic_cast<const net::Failure*>(&error);
        if (std::exchange(lastCause, error.what()) == error.what()) return;
        if (remote != nullptr && remote->cause() == net::Failure::Cause::Stopped) return;
        const auto* storage = dynamic_cast<const store::StorageError*>(&error);
        const bool passes = remote != nullptr || (storage != nullptr && storage->isPassing()) ||
                            dynamic_cast<const service::StaleConfiguration*>(&error) != nullptr;
        (passes ? log::warn
                : log::error)(mapping::printable(fmt::format("{}: {}", failure, error.what())));
    }
}

/// Warns once when another process has applied a configuration that this server does not have.
class ReloadWatch {
public:
    void look(store::Store& store, const service::SiteConfig& config) {
        try {
            Session session(store, config);
            staleRounds_ = service::isConfigCurrent(session.read()) ? 0 : staleRounds_ + 1;
        } catch (const store::StorageError&) {
            return;  // The other jobs report it.
        }
        // Waits for a second round, since the first may coincide with the server's own reload.
        if (staleRounds_ != 2) return;
        log::warn(
            "Another process has taken up a new time zone or registration, so this server refuses "
            "all changes. It needs a reload (SIGHUP).");
    }

private:
    std::int64_t staleRounds_ = 0;
};

}  // namespace

Jobs::Jobs(store::Store& store, std::shared_ptr<const service::SiteConfig> config,
           remote::Upstream& upstream)
    : store_(store), config_(std::move(config)) {
    startConnectors(upstream);
    if (const std::optional<config::Mail>& mail = config_->settings().mail) startTimedMail(*mail);
    repeat("The configuration was not compared with the database", 1s,
           [this, watch = std::make_shared<ReloadWatch>()] { watch->look(store_, *config_); });
    repeatOnDuty("notices", "The notices were not brought up to date", 1s, service::refreshNotices);
    repeatOnDuty("stale", "Old slips were not cleared", 1h, service::clearStale);
    repeatOnDuty("rules", "Requests and check-ins were not seen to", 2s, service::applyTimedRules);
    repeatOnDuty("retention", "What has expired was not scavenged", 10min, service::scavenge);
    if (const std::optional<config::Ldap>& ldap = config_->settings().ldap) {
        repeatOnDuty("directory", "The directory was not followed",
                     std::chrono::seconds(ldap->recheckSeconds), auth::followDirectory);
    }
    startWaiting();
}

void Jobs::startWaiting() {
    try {
        for (; !waiting_.empty(); waiting_.pop_front()) threads_.emplace_back(waiting_.front());
        if (std::exchange(refused_, false)) log::info("All timed jobs are running again");
    } catch (const std::system_error& error) {
        if (std::exchange(refused_, true)) return;
        log::warn(fmt::format("A thread could not be started, so timed jobs wait for one: {}",
                              error.what()));
    }
}

void Jobs::startConnectors(remote::Upstream& upstream) {
    once("The sources were not listed", remote::warnOfDroppedSources);
    once("The connected rooms were not listed", workspace::forgetUnconnectedRooms);
    const service::ConnectorContext context{store_, *config_, stopToken()};
    for (auto& each : connectorsOf(context, upstream)) {
        const std::shared_ptr<service::Connector> connector = std::move(each);
        repeatOn(connector->schedule(),
                 [connector](Session& session) { connector->poll(session); });
    }
    for (auto& each : notifiersOf(context)) {
        const std::shared_ptr<service::Notifier> notifier = std::move(each);
        once("Waiting messages were not hastened",
             [&](Session& session) { notifier->hasten(session); });
        repeatOn(notifier->schedule(), [notifier](Session& session) { notifier->send(session); });
    }
}

void Jobs::startTimedMail(const config::Mail& settings) {
    repeatOnDuty("summaries", "Summaries were not queued", 1min, service::sendSummaries);
    if (settings.reminderMinutes == 0) return;
    repeatOnDuty("reminders", "Reminders were not queued", 20s, [](Session& session) {
        if (remindersAreDue(session.read())) session.write(service::queueReminders);
    });
}

void Jobs::once(const std::string& failure, const std::function<void(Session&)>& task) {
    std::string cause;
    Session session(store_, *config_);
    attempt(
        failure, [&] { task(session); }, cause);
}

void Jobs::repeatOnDuty(const std::string& name, std::string failure,
                        std::chrono::milliseconds pause, std::function<void(Session&)> task) {
    repeatOn({pause, std::move(failure), name}, std::move(task));
}

void Jobs::repeatOn(service::Schedule schedule, std::function<void(Session&)> task) {
    const auto duty =
        schedule.duty.empty() ? nullptr : std::make_shared<store::Duty>(store_, schedule.duty);
    repeat(std::move(schedule.failure), schedule.pause, [this, duty, task = std::move(task)] {
        if (duty && !duty->take()) return;
        Session session(store_, *config_);
        task(session);
    });
}

void Jobs::repeat(std::string failure, std::chrono::milliseconds pause,
                  std::function<void()> task) {
    waiting_.emplace_back(
        [failure = std::move(failure), pause, task = std::move(task), stop = stopToken()] {
            std::mutex mutex;
            std::unique_lock lock(mutex);
            std::condition_variable_any sleeper;
            for (std::string lastCause; !stop.stop_requested();
                 sleeper.wait_for(lock, stop, pause, [] { return false; })) {
                attempt(failure, task, lastCause);
            }
        });
}

}  // namespace caviar::app
