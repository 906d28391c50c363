#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>

#include "bridge/store/sqlite/connection.h"
#include "bridge/store/store.h"

namespace caviar::store::sqlite {

/// A site in one file: many readers, and one writer. Changes that wait together share one flush to
/// disk.
class Store final : public store::Store {
public:
    /// Creates the file if there is none, and migrates it.
    explicit Store(std::filesystem::path file);

    void write(const Change& change, Size size) override;
    std::int64_t edition() override;
    std::unique_ptr<Lock> tryLock(const std::string& name) override;
    /// Gives up if readers keep it waiting.
    void wipeDeleted() override;
    void copyTo(const std::filesystem::path& file) override;
    void replaceWith(const std::filesystem::path& file) override;

private:
    struct Job {
        const Change& change;
        Size size;
        std::exception_ptr error{};
        bool done = false;
        std::condition_variable turn{};
    };

    std::unique_ptr<Database> beginReading() override;
    void endReading(std::unique_ptr<Database> database) noexcept override;
    void commit(const std::vector<Job*>& batch) noexcept;

    std::filesystem::path file_;

    std::unique_ptr<Connection> writer_;
    std::mutex writeMutex_;
    std::vector<Job*> waiting_;
    bool writing_ = false;
    bool inBulk_ = false;

    std::mutex editionMutex_;
    std::optional<Connection> watcher_;
    std::chrono::steady_clock::time_point watched_;
    std::int64_t edition_ = 0;

    std::mutex readMutex_;
    std::vector<std::unique_ptr<Database>> idleReaders_;
};

}  // namespace caviar::store::sqlite
