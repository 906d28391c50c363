#pragma once

#include <chrono>
#include <condition_variable>
#include <functional>
#include <mutex>

#include "bridge/store/sqlite.h"

namespace caviar::store {

/// Whether a transaction changes a few bookings, or any number of them.
enum class Size : std::uint8_t { Small, Bulk };

/// A site's database: many readers, one writer. Thread-safe, and other processes may use the file.
class Store {
public:
    /// Creates the file if there is none, and migrates it. Throws StorageError.
    explicit Store(std::filesystem::path file);

    /// A consistent view of the database, for one thread.
    class Snapshot {
    public:
        explicit Snapshot(Store& store);
        Snapshot(const Snapshot&) = delete;
        Snapshot& operator=(const Snapshot&) = delete;
        ~Snapshot();

        Database& database() { return *database_; }

    private:
        Store& store_;
        std::unique_ptr<Database> database_;
    };

    /// Runs `change` as one transaction, and returns once it is on disk. If it throws, it is undone
    /// and the exception comes out here. Changes that wait together share one flush to disk, so
    /// `change` may run on another caller's thread.
    void write(const std::function<void(Database&)>& change, Size size = Size::Small);

    /// Differs from the last if any process has written since. It may lag by a tenth of a second.
    std::int64_t edition();

    /// So that no file has what was just deleted. It gives up if readers keep it waiting.
    void wipeLog();

    /// A consistent copy, in a file that does not exist yet.
    void copyTo(const std::filesystem::path& file);

private:
    struct Job {
        const std::function<void(Database&)>& change;
        Size size;
        std::exception_ptr error{};
        bool done = false;
        std::condition_variable turn{};
    };

    void commit(const std::vector<Job*>& batch) noexcept;

    std::filesystem::path file_;
    std::unique_ptr<Database> writer_;
    std::mutex writeMutex_;
    std::vector<Job*> waiting_;
    bool writing_ = false;
    bool inBulk_ = false;
    std::mutex editionMutex_;
    std::optional<Database> watcher_;
    std::chrono::steady_clock::time_point watched_;
    std::int64_t edition_ = 0;

    std::mutex readMutex_;
    std::vector<std::unique_ptr<Database>> idleReaders_;
};

}  // namespace caviar::store
