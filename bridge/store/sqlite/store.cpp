#include "bridge/store/sqlite/store.h"

#include <utility>

#include "bridge/store/sqlite/file_lock.h"
#include "bridge/store/sqlite/format.h"

namespace caviar::store::sqlite {

Store::Store(std::filesystem::path file) : file_(std::move(file)) {
    try {
        createPrivately(file_);
        writer_ = std::make_unique<Connection>(file_);
        migrate(*writer_);
    } catch (const StorageError& error) {
        throw StorageError(file_.string() + ": " + error.what(), error.cause());
    }
}

std::unique_ptr<Database> Store::beginReading() {
    std::unique_ptr<Database> database;
    {
        const std::lock_guard lock(readMutex_);
        if (!idleReaders_.empty()) {
            database = std::move(idleReaders_.back());
            idleReaders_.pop_back();
        }
    }
    if (!database) database = std::make_unique<Connection>(file_);
    database->run("BEGIN");
    return database;
}

void Store::endReading(std::unique_ptr<Database> database) noexcept {
    try {
        database->run("ROLLBACK");
        const std::lock_guard lock(readMutex_);
        idleReaders_.push_back(std::move(database));
    } catch (const std::exception&) {
        return;  // The next reader opens a sound connection.
    }
}

/// A caller that finds no writer active commits all waiting changes, then wakes the next in line.
void Store::write(const Change& change, Size size) {
    Job job{change, size};
    std::unique_lock lock(writeMutex_);
    if (waiting_.size() >= mostWaiting) failAsCrowded();
    waiting_.push_back(&job);
    job.turn.wait(lock, [&] { return job.done || !writing_; });
    if (!job.done) {
        writing_ = true;
        const std::vector<Job*> batch = std::exchange(waiting_, {});
        lock.unlock();
        commit(batch);
        lock.lock();
        writing_ = false;
        for (Job* each : batch) {
            each->done = true;
            each->turn.notify_one();
        }
        if (!waiting_.empty()) waiting_.front()->turn.notify_one();
    }
    if (job.error) std::rethrow_exception(job.error);
}

void Store::commit(const std::vector<Job*>& batch) noexcept {
    Connection& database = *writer_;
    try {
        // Bulk changes use a file: in memory, each savepoint walks its journal's list from the
        // start.
        const bool bulk = std::any_of(batch.begin(), batch.end(),
                                      [](const Job* each) { return each->size == Size::Bulk; });
        if (std::exchange(inBulk_, bulk) != bulk) {
            database.script(bulk ? "PRAGMA temp_store = FILE" : "PRAGMA temp_store = MEMORY");
        }
        database.run("BEGIN IMMEDIATE");
        for (Job* job : batch) {
            try {
                Savepoint own(database);
                job->change(database);
                own.keep();
            } catch (...) {
                if (!database.inTransaction()) throw;  // SQLite has dropped the others' work too.
                job->error = std::current_exception();
            }
        }
        database.run("COMMIT");
        database.checkpointIfDue();
    } catch (...) {
        database.rollBack();
        for (Job* job : batch) job->error = std::current_exception();
    }
}

std::int64_t Store::edition() {
    const std::lock_guard lock(editionMutex_);
    if (!watcher_) watcher_.emplace(file_);
    if (const auto now = std::chrono::steady_clock::now();
        now - watched_ > std::chrono::milliseconds(100)) {
        watched_ = now;
        edition_ = watcher_->query("PRAGMA data_version").first(firstInteger).value_or(0);
    }
    return edition_;
}

std::unique_ptr<Lock> Store::tryLock(const std::string& name) {
    return tryFileLock(file_, name);
}

void Store::wipeDeleted() {
    Connection(file_).emptyLog(std::chrono::seconds(20));
}

void Store::copyTo(const std::filesystem::path& file) {
    createPrivately(file);
    Connection(file_).run("VACUUM INTO $1", file.string());
}

void Store::replaceWith(const std::filesystem::path& file) {
    Connection source(file);
    Connection(file_).takeAllFrom(source);
}

}  // namespace caviar::store::sqlite
