#include "bridge/store/store.h"

#include <fcntl.h>
#include <unistd.h>

#include <utility>

#include "bridge/store/schema.h"

namespace caviar::store {
namespace {

/// Fewer than the server has threads, so that it can still read while nothing can be written.
constexpr std::size_t mostWaiting = 40;

/// It holds password hashes and private events, so only its owner may read it.
void createPrivately(const std::filesystem::path& file) {
    const int descriptor = ::open(file.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0600);
    if (descriptor >= 0) ::close(descriptor);
    if (descriptor < 0 && errno != EEXIST) {
        throw StorageError("It cannot be created: " + std::generic_category().message(errno) + '.');
    }
}

}  // namespace

Store::Store(std::filesystem::path file) : file_(std::move(file)) {
    try {
        createPrivately(file_);
        writer_ = std::make_unique<Database>(file_);
        migrate(*writer_);
    } catch (const StorageError& error) {
        throw StorageError(file_.string() + ": " + error.what(), error.cause());
    }
}

Store::Snapshot::Snapshot(Store& store) : store_(store) {
    {
        const std::lock_guard lock(store.readMutex_);
        if (!store.idleReaders_.empty()) {
            database_ = std::move(store.idleReaders_.back());
            store.idleReaders_.pop_back();
        }
    }
    if (!database_) database_ = std::make_unique<Database>(store.file_);
    database_->run("BEGIN");
}

Store::Snapshot::~Snapshot() {
    try {
        database_->run("ROLLBACK");
        const std::lock_guard lock(store_.readMutex_);
        store_.idleReaders_.push_back(std::move(database_));
    } catch (const std::exception&) {
        database_.reset();  // The next reader opens a sound connection.
    }
}

/// Whoever finds no writer at work commits all that is waiting, then wakes the next in line.
void Store::write(const std::function<void(Database&)>& change, Size size) {
    Job job{change, size};
    std::unique_lock lock(writeMutex_);
    if (waiting_.size() >= mostWaiting) {
        throw StorageError("Too many changes are waiting for the database.",
                           StorageError::Cause::Busy);
    }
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
    Database& database = *writer_;
    try {
        // In memory, the journal of savepoints is a list that each of them walks from its start.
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

void Store::wipeLog() {
    Database(file_).run("PRAGMA wal_checkpoint(TRUNCATE)");
}

void Store::copyTo(const std::filesystem::path& file) {
    createPrivately(file);
    Database(file_).run("VACUUM INTO ?", file.string());
}

}  // namespace caviar::store
