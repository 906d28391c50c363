#include "bridge/store/postgres/lifeline.h"

#include <condition_variable>

namespace caviar::store::postgres {

class Lifeline::Held final : public Lock {
public:
    Held(Lifeline& line, std::int32_t key)
        : line_(line), key_(key), generation_(line.generation_) {}
    Held(const Held&) = delete;
    Held& operator=(const Held&) = delete;

    ~Held() override {
        ifStillHeld([this](Connection& connection) {
            line_.held_.erase(key_);
            connection.query("SELECT pg_advisory_unlock('caviar_format'::regclass::int, $1::int)",
                             key_);
        });
    }

    bool stands() override {
        return ifStillHeld([](Connection& connection) { connection.query("SELECT 1"); });
    }

private:
    bool ifStillHeld(const std::function<void(Connection&)>& task) noexcept {
        try {
            const std::lock_guard lock(line_.mutex_);
            if (generation_ == line_.generation_) line_.use(task);
            return generation_ == line_.generation_;
        } catch (const std::exception&) {
            return false;
        }
    }

    Lifeline& line_;
    std::int32_t key_;
    std::int64_t generation_;
};

std::int64_t Lifeline::edition() {
    start();
    return edition_;
}

std::unique_ptr<Lock> Lifeline::tryLock(const std::string& name) {
    start();
    const std::int32_t key = numberOfLock(name);
    const std::lock_guard lock(mutex_);
    if (held_.contains(key)) return nullptr;
    use([&](Connection& connection) {
        Rows won = connection.query(
            "SELECT 1 WHERE pg_try_advisory_lock('caviar_format'::regclass::int, $1::int)", key);
        if (won.next()) held_.insert(key);
    });
    return held_.contains(key) ? std::make_unique<Held>(*this, key) : nullptr;
}

void Lifeline::use(const std::function<void(Connection&)>& task) {
    try {
        if (!connection_) {
            connection_.emplace(address_).script("SET idle_session_timeout = '15s'; LISTEN caviar");
            ++edition_;  // Notifications may have been missed meanwhile.
        }
        task(*connection_);
    } catch (...) {
        ++edition_;  // So that displays check, and learn that they are cut off.
        connection_.reset();
        held_.clear();
        ++generation_;
        throw;
    }
}

/// The thread starts on first use, since most commands do not need it.
void Lifeline::start() {
    std::call_once(started_, [this] {
        thread_ = std::jthread([this](const std::stop_token& stop) { keepUp(stop); });
    });
}

/// Notifications are read even if no display waits, or PostgreSQL would have to keep them all.
void Lifeline::keepUp(const std::stop_token& stop) {
    using namespace std::chrono_literals;
    std::condition_variable_any sleeper;
    std::unique_lock lock(mutex_);
    for (unsigned round = 0; !stop.stop_requested(); ++round) {
        std::chrono::milliseconds pause = 50ms;
        try {
            use([&](Connection& connection) {
                if (round % 40 == 0) connection.query("SELECT 1");
                if (connection.takeNotifications()) ++edition_;
            });
        } catch (const std::exception&) {
            pause = 500ms;  // Requests and jobs meet the same failure, and report it.
        }
        sleeper.wait_for(lock, stop, pause, [] { return false; });
    }
}

}  // namespace caviar::store::postgres
