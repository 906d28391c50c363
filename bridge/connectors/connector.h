#pragma once

// The two ways in which a site is tied to another system. Each implementation is a row in
// bridge/app/connector_table.cpp, and a running server gives it a thread of its own.

#include <chrono>
#include <memory>
#include <stop_token>
#include <string>
#include <vector>

#include "bridge/booking/session.h"

namespace caviar::service {

/// When a connector or a notifier runs.
struct Schedule {
    std::chrono::milliseconds pause;  ///< Between the end of one run and the next.
    std::string failure;              ///< Begins the log's line about what a run throws.
    /// Of several servers, only the one that holds this duty runs it. If empty, they all do.
    std::string duty{};
};

/// Brings changes in from one mailbox, calendar or server.
class Connector {
public:
    virtual ~Connector() = default;

    virtual Schedule schedule() const = 0;
    /// Reads what has changed there, and books it through BookingService. If it throws, nothing
    /// may have been freed for that reason, and the next poll does what is left.
    virtual void poll(Session& session) = 0;
};

/// Takes changes out. It sends only what a committed transaction has queued.
class Notifier {
public:
    virtual ~Notifier() = default;

    virtual Schedule schedule() const = 0;
    /// Makes all that waits due at once. Called after a restart or a reload, which may have fixed
    /// what delayed it.
    virtual void hasten(Session& session) = 0;
    /// Sends what is due. What cannot be sent stays in the queue.
    virtual void send(Session& session) = 0;
};

using Connectors = std::vector<std::unique_ptr<Connector>>;
using Notifiers = std::vector<std::unique_ptr<Notifier>>;

/// What connectors and notifiers are made from. The store and the configuration outlive them.
struct ConnectorContext {
    store::Store& store;
    const SiteConfig& config;
    std::stop_token stop;  ///< Asks a run to end early.
};

}  // namespace caviar::service
