#include "bridge/store/postgres/transaction.h"

#include <fmt/format.h>
#include <utility>

namespace caviar::store::postgres {
namespace {

constexpr int attemptsBesideOthers = 6;
/// PostgreSQL's lock table has room for 64 locks per connection, and under half of ours write.
constexpr std::size_t mostSubjects = 100;
/// Subjects are hashed onto this many rows of `subjects`. A collision only makes one change wait.
constexpr std::int32_t subjectRows = 1 << 20;

std::string arrayOf(const std::set<std::int32_t>& keys) {
    return fmt::format("{{{}}}", fmt::join(keys, ","));
}

}  // namespace

void Transaction::carryOut(const Store::Change& change) {
    for (int attempt = 1;; ++attempt) {
        const bool last = alone_;
        try {
            begin();
            change(*this);
            commit();
            // NOTIFY within the transaction would make all commits take turns.
            return conclude("SELECT pg_advisory_unlock_all(), pg_notify('caviar', '')");
        } catch (...) {
            const std::optional<StorageError> failure = connection_.failure();
            connection_.rollBack();
            conclude("SELECT pg_advisory_unlock_all()");
            if (last || !failure || failure->cause() != StorageError::Cause::Conflict) throw;
        }
        if (attempt == attemptsBesideOthers) alone_ = true;
    }
}

/// LOCK TABLE takes no snapshot, so one that has waited sees all that came before it. The timeout
/// frees the locks of a server that hangs.
void Transaction::begin() {
    if (!alone_ && !keys_.empty()) {
        connection_.run("BEGIN");
        connection_.run(
            "SELECT pg_advisory_lock('subjects'::regclass::int, key) FROM unnest($1::int[]) AS key",
            arrayOf(keys_));
        connection_.run("COMMIT");
    }
    connection_.run("BEGIN ISOLATION LEVEL REPEATABLE READ");
    connection_.run(alone_ ? "SET LOCAL idle_in_transaction_session_timeout = '2min'"
                           : "SET LOCAL idle_in_transaction_session_timeout = '15s'");
    connection_.run(alone_ ? "LOCK TABLE caviar_format IN EXCLUSIVE MODE"
                           : "LOCK TABLE caviar_format IN ROW SHARE MODE");
}

void Transaction::commit() {
    if (!alone_ && !keys_.empty()) {
        connection_.run(R"sql(
            INSERT INTO subjects SELECT key FROM unnest($1::int[]) AS key
            ON CONFLICT (key) DO UPDATE SET changes = subjects.changes + 1)sql",
                        arrayOf(keys_));
    }
    connection_.run("COMMIT");
    connection_.finish();
}

void Transaction::conclude(const char* sql) noexcept {
    try {
        connection_.query(sql);
    } catch (const std::exception&) {
        return;  // The connection has failed, and its locks end when the pool drops it.
    }
}

/// These are session locks, since rolling back a savepoint would release transaction locks.
void Transaction::dependOn(const std::vector<std::string>& subjects) {
    if (alone_) return;
    Keys fresh;
    for (const std::string& each : subjects) {
        const std::int32_t key = numberOfLock(each) % subjectRows;
        if (keys_.insert(key).second) fresh.insert(key);
    }
    if (keys_.size() > mostSubjects) dependOnEverything();
    if (fresh.empty()) return;
    Rows taken = connection_.query(R"sql(
        SELECT 1 FROM unnest($1::int[]) AS key
        WHERE NOT pg_try_advisory_lock('subjects'::regclass::int, key))sql",
                                   arrayOf(fresh));
    if (taken.next()) giveWay();
}

void Transaction::dependOnEverything() {
    if (!std::exchange(alone_, true)) giveWay();
}

void Transaction::giveWay() {
    connection_.fail(StorageError("Another change came between.", StorageError::Cause::Conflict));
}

}  // namespace caviar::store::postgres
