#pragma once

#include <deque>
#include <thread>

#include "bridge/connectors/connector.h"
#include "bridge/connectors/upstream/upstream.h"

namespace caviar::app {

/// A server's timed jobs, under one configuration. Each job has a thread, so that one slow peer
/// delays nothing else. The destructor stops them.
class Jobs {
public:
    Jobs(store::Store& store, std::shared_ptr<const service::SiteConfig> config,
         remote::Upstream& upstream);
    Jobs(const Jobs&) = delete;
    Jobs& operator=(const Jobs&) = delete;
    ~Jobs() { stop_.request_stop(); }

    /// Starts the jobs for which the system has refused a thread so far. Call it now and then.
    void startWaiting();

private:
    std::stop_token stopToken() const { return stop_.get_token(); }
    void startConnectors(remote::Upstream& upstream);
    void startTimedMail(const config::Mail& settings);
    /// Runs the task once, and only logs a failure: a failing database must not stop the jobs
    /// starting.
    void once(const std::string& failure, const std::function<void(service::Session&)>& task);
    /// Runs the task now, and again after each pause. What it throws is logged after `failure`.
    void repeat(std::string failure, std::chrono::milliseconds pause, std::function<void()> task);
    /// Like `repeat`, but on only one of a site's servers. When that one stops, another takes over
    /// after its next pause. Each run has its own session, so that no snapshot is held between
    /// runs.
    void repeatOnDuty(const std::string& name, std::string failure, std::chrono::milliseconds pause,
                      std::function<void(service::Session&)> task);
    /// Like `repeatOnDuty`, but on every server if the schedule names no duty.
    void repeatOn(service::Schedule schedule, std::function<void(service::Session&)> task);

    store::Store& store_;
    std::shared_ptr<const service::SiteConfig> config_;
    std::stop_source stop_;
    std::deque<std::function<void()>> waiting_;
    bool refused_ = false;  ///< The log says that some are waiting.
    std::vector<std::jthread> threads_;
};

}  // namespace caviar::app
