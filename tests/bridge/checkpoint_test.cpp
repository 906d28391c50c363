// SQLite's "WAL-reset bug": another connection commits at the worst moment of a checkpoint.

#include <gtest/gtest.h>
#include <sqlite3.h>

#include <functional>
#include <memory>
#include <utility>

#include "bridge/store/facts.h"
#include "bridge/store/random.h"
#include "bridge/store/sqlite/store.h"

namespace caviar::test {
namespace {

/// SQLite's own files, which call back at two moments of the next checkpoint.
class CheckpointWatcher {
public:
    CheckpointWatcher() {
        current = this;
        vfs_.zName = "watched";
        vfs_.xOpen = open;
        sqlite3_vfs_register(&vfs_, 1);
    }
    CheckpointWatcher(const CheckpointWatcher&) = delete;
    CheckpointWatcher& operator=(const CheckpointWatcher&) = delete;
    ~CheckpointWatcher() {
        sqlite3_vfs_unregister(&vfs_);
        sqlite3_vfs_register(real_, 1);
    }

    std::function<void()> beforeStart;
    /// It has read a header of the log that is new to it, and has not yet looked what is copied.
    std::function<void()> afterHeader;

private:
    static int open(sqlite3_vfs* /*vfs*/, const char* name, sqlite3_file* file, int flags,
                    int* out) {
        const int result = current->real_->xOpen(current->real_, name, file, flags, out);
        if (result != SQLITE_OK || (flags & SQLITE_OPEN_MAIN_DB) == 0) return result;
        current->usual_ = current->watched_ = *file->pMethods;
        current->watched_.xShmLock = lock;
        current->watched_.xUnfetch = unmap;
        file->pMethods = &current->watched_;
        return result;
    }

    static void callOnce(std::function<void()>& hook) {
        if (hook) std::exchange(hook, nullptr)();
    }

    static int lock(sqlite3_file* file, int place, int count, int flags) {
        constexpr int checkpointLock = 1;  // sqlite.org/walformat.html, "WAL Locks"
        if (place == checkpointLock) {
            const bool starts = (flags & SQLITE_SHM_LOCK) != 0;
            if (starts) callOnce(current->beforeStart);
            current->checkpointing_ = starts ? file : nullptr;
        }
        return current->usual_.xShmLock(file, place, count, flags);
    }

    static int unmap(sqlite3_file* file, sqlite3_int64 offset, void* page) {
        if (file == current->checkpointing_) callOnce(current->afterHeader);
        return current->usual_.xUnfetch(file, offset, page);
    }

    static inline CheckpointWatcher* current = nullptr;
    sqlite3_vfs* real_ = sqlite3_vfs_find(nullptr);
    sqlite3_vfs vfs_ = *real_;
    sqlite3_io_methods usual_{};
    sqlite3_io_methods watched_{};
    sqlite3_file* checkpointing_ = nullptr;
};

class Checkpoints : public testing::Test {
protected:
    Checkpoints() {
        std::filesystem::create_directory(folder);
        site.emplace(file);
        sqlite3* handle = nullptr;
        sqlite3_open_v2(file.c_str(), &handle, SQLITE_OPEN_READWRITE, "unix");
        other.reset(handle);
        EXPECT_TRUE(otherRuns("PRAGMA wal_autocheckpoint = 0; CREATE TABLE commits (n INTEGER)"));
    }
    ~Checkpoints() override { std::filesystem::remove_all(folder); }

    /// As another process would, but it does not wait for a lock.
    bool otherRuns(const char* sql) const {
        return sqlite3_exec(other.get(), sql, nullptr, nullptr, nullptr) == SQLITE_OK;
    }

    void otherCommits() { confirmed += otherRuns("INSERT INTO commits VALUES (1)") ? 1 : 0; }

    void writePages(std::size_t count) {
        site->write(
            [&](store::Database& database) {
                store::Facts(database).set(store::randomHex(8), std::string(count * 4'096, 'x'));
            },
            store::Size::Small);
    }

    /// Closing the last connection copies what is left of the log, and deletes it.
    std::int64_t commitsAfterClosing() {
        site.reset();
        other.reset();
        store::sqlite::Connection database(file);
        EXPECT_EQ(database.faults(), std::vector<std::string>());
        return database.query("SELECT count(*) FROM commits").first(store::firstInteger).value();
    }

    std::uintmax_t sizeOfLog() const { return std::filesystem::file_size(file.string() + "-wal"); }

    CheckpointWatcher watcher;
    std::filesystem::path folder =
        std::filesystem::temp_directory_path() / ("caviar-test-" + store::randomHex(8));
    std::filesystem::path file = folder / "caviar.db";
    std::optional<store::sqlite::Store> site;
    std::unique_ptr<sqlite3, int (*)(sqlite3*)> other{nullptr, sqlite3_close};
    std::int64_t confirmed = 0;
};

TEST_F(Checkpoints, OneAfterALargeCommitLosesNoCommitOfAnother) {
    watcher.beforeStart = [&] {
        otherCommits();
        otherRuns("PRAGMA wal_checkpoint");
    };
    watcher.afterHeader = [&] { otherCommits(); };
    writePages(1'100);
    ASSERT_FALSE(watcher.beforeStart) << "there was no checkpoint";
    watcher.afterHeader = nullptr;
    otherCommits();
    ASSERT_GT(confirmed, 0);
    EXPECT_EQ(commitsAfterClosing(), confirmed);
}

TEST_F(Checkpoints, EmptyingTheLogDoesNotGoOnWithoutTheWriteLock) {
    {
        store::sqlite::Connection wiper(file);
        writePages(100);
        ASSERT_TRUE(otherRuns("PRAGMA wal_checkpoint; BEGIN; INSERT INTO commits VALUES (1)"));
        watcher.afterHeader = [&] { confirmed += otherRuns("COMMIT") ? 1 : 0; };
        wiper.emptyLog(std::chrono::milliseconds(0));
    }
    otherCommits();
    ASSERT_EQ(confirmed, 2);
    EXPECT_EQ(commitsAfterClosing(), confirmed);
}

TEST_F(Checkpoints, TheLogStaysShortAndCanBeEmptied) {
    for (int round = 0; round < 8; ++round) writePages(400);
    EXPECT_LT(sizeOfLog(), 1'500U * 4'096);
    site->wipeDeleted();
    EXPECT_EQ(sizeOfLog(), 0U);
}

}  // namespace
}  // namespace caviar::test
