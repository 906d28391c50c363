#pragma once

#include "bridge/site/transaction.h"
#include "bridge/store/store.h"

namespace caviar::service {

/// This process must be reloaded before it changes anything.
class StaleConfiguration : public Failure {
public:
    StaleConfiguration();
};

/// One request's or one command's use of the database.
class Session {
public:
    Session(store::Store& store, const SiteConfig& config)
        : store_(store), config_(config), now_(config.now()) {}

    const SiteConfig& config() const { return config_; }
    /// When the session began. Its transactions all happen at this time.
    ical::Instant now() const { return now_; }

    /// Returns the same snapshot on every call, until `write` or `rest` is called.
    Transaction& read() {
        if (!tx_) tx_.emplace(snapshot_.emplace(store_).database(), config_, now_);
        return *tx_;
    }

    /// Releases the snapshot. Call it before a long wait: an open snapshot stops the database from
    /// truncating its write-ahead log.
    void rest() {
        tx_.reset();
        snapshot_.reset();
    }

    /// Waits for the lock with that name, which all servers share. Later reads see what its
    /// previous holder wrote.
    std::unique_ptr<store::Lock> takeTurn(const std::string& name) {
        rest();
        return store_.lock("turn " + name);
    }

    /// Runs `change` as one transaction, and returns what it returns once that is on disk. A small
    /// one may be run more than once. Throws StaleConfiguration, and runs nothing, if another
    /// process has given the database a different time zone or kind of registration.
    template <class Change>
    auto write(const Change& change, store::Size size = store::Size::Small) {
        return run(change, size, Guard::On);
    }

    /// Like `write`, but without the check of the configuration. Use it to apply a configuration,
    /// and for changes that touch no booking and must continue until the reload: logins and the
    /// mail queue.
    template <class Change>
    auto writeUnguarded(const Change& change, store::Size size = store::Size::Small) {
        return run(change, size, Guard::Off);
    }

private:
    enum class Guard : std::uint8_t { On, Off };

    template <class Change>
    auto run(const Change& change, store::Size size, Guard guard) {
        rest();
        using Result = std::invoke_result_t<Change, Transaction&>;
        if constexpr (std::is_void_v<Result>) {
            transact(change, size, guard);
        } else {
            std::optional<Result> result;
            transact([&](Transaction& tx) { result.emplace(change(tx)); }, size, guard);
            return std::move(*result);
        }
    }

    void transact(const std::function<void(Transaction&)>& change, store::Size size, Guard guard);

    store::Store& store_;
    const SiteConfig& config_;
    ical::Instant now_;
    std::optional<store::Store::Snapshot> snapshot_;
    std::optional<Transaction> tx_;
};

}  // namespace caviar::service
