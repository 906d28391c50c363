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
constexpr const char* takeObjectIds =
    "SELECT nextval('objects_id_seq') FROM generate_series(1, 32)";

std::string arrayOf(const std::set<std::int32_t>& keys) {
    return fmt::format("{{{}}}", fmt::join(keys, ","));
}

}  // namespace

void Transaction::carryOut(const Store::Change& change) {
    for (int attempt = 1;; ++attempt) {
        const bool last = alone_;
        cache_ = std::make_unique<ReadCache>(connection_, mayGuess_);
        nextIds_ = nullptr;
        ids_.reset();
        try {
            begin();
            change(*this);
            return commit();
        } catch (...) {
            const bool conflicted = abandon();
            if (cache_->hasGuessedWrong()) {
                mayGuess_ = false;
            } else if (last || !conflicted) {
                throw;
            }
        }
        if (attempt == attemptsBesideOthers) alone_ = true;
    }
}

/// Rolls back. Returns whether the attempt had a conflict.
bool Transaction::abandon() noexcept {
    const std::optional<StorageError> failure = connection_.failure();
    // This also reads the answers that show whether the guesses were right.
    connection_.rollBack();
    const bool conflicted = failure && failure->cause() == StorageError::Cause::Conflict;
    try {
        connection_.query("SELECT pg_advisory_unlock_all()");
    } catch (const std::exception&) {
        return conflicted;  // The connection has failed, and its locks end when the pool drops it.
    }
    return conflicted;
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
    cache_->confirmGuesses();
    if (!alone_ && !keys_.empty()) {
        connection_.run(R"sql(
            INSERT INTO subjects SELECT key FROM unnest($1::int[]) AS key
            ON CONFLICT (key) DO UPDATE SET changes = subjects.changes + 1)sql",
                        arrayOf(keys_));
    }
    const std::shared_ptr<const Reply> committed = connection_.ask("COMMIT");
    try {
        // NOTIFY within the transaction would make all commits take turns.
        connection_.query("SELECT pg_advisory_unlock_all(), pg_notify('caviar', '')");
    } catch (const StorageError&) {
        // Otherwise the change is safe, and the locks end when the pool drops the connection.
        if (!committed->has_value()) throw;
    }
}

void Transaction::script(const std::string& sql) {
    cache_->forgetAnswers();
    connection_.script(sql);
}

void Transaction::undoSavepoint() noexcept {
    if (cache_->isReadingAhead()) return;  // Its savepoint was not sent either.
    cache_->noteUndo();
    connection_.undoSavepoint();
}

std::int64_t Transaction::newObjectId() {
    if (cache_->isReadingAhead()) {
        if (!ids_ && !nextIds_) nextIds_ = connection_.ask(takeObjectIds);
        return 0;
    }
    while (!ids_ || !ids_->next()) {
        if (!nextIds_) nextIds_ = connection_.ask(takeObjectIds);
        if (!nextIds_->has_value()) connection_.finish();
        ids_ = *std::exchange(nextIds_, nullptr);
    }
    return ids_->integer(0);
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
    // If a lock is taken this fails, so the server skips the writes that would wait for its holder.
    connection_.run("SELECT lock_subjects($1::int[])", arrayOf(fresh));
}

void Transaction::dependOnEverything() {
    if (std::exchange(alone_, true)) return;
    connection_.fail(StorageError("Another change came between.", StorageError::Cause::Conflict));
}

}  // namespace caviar::store::postgres
