// A disk that fails, or loses what was not flushed, at each point of some bookings.

#include <gmock/gmock.h>
#include <sqlite3.h>

#include <fstream>
#include <random>

#include "bridge/admin/apply_config.h"
#include "bridge/admin/audit.h"
#include "bridge/booking/session.h"
#include "bridge/features/self_service/self_service.h"
#include "bridge/site/people/accounts.h"
#include "bridge/store/random.h"
#include "bridge/store/sqlite/store.h"
#include "config/examples.h"

namespace caviar::test {
namespace {

namespace fs = std::filesystem;
using service::Transaction;

/// SQLite's own files, with each write and flush noted. There is one at a time.
class Disk {
public:
    struct Step {
        std::string file;
        std::int64_t offset = -1;  ///< -1 for a flush.
        std::string bytes{};
    };

    Disk() {
        current = this;
        vfs_.zName = "noted";
        vfs_.xOpen = open;
        sqlite3_vfs_register(&vfs_, 1);
    }
    Disk(const Disk&) = delete;
    Disk& operator=(const Disk&) = delete;
    ~Disk() {
        sqlite3_vfs_unregister(&vfs_);
        sqlite3_vfs_register(real_, 1);
    }

    std::vector<Step> steps;
    std::size_t failsAt = SIZE_MAX;

private:
    static int open(sqlite3_vfs* /*vfs*/, const char* name, sqlite3_file* file, int flags,
                    int* out) {
        const int result = current->real_->xOpen(current->real_, name, file, flags, out);
        if (result != SQLITE_OK || (flags & (SQLITE_OPEN_MAIN_DB | SQLITE_OPEN_WAL)) == 0) {
            return result;
        }
        Open& own =
            current->files_[file] = {fs::path(name).filename(), file->pMethods, *file->pMethods};
        own.noted.xWrite = write;
        own.noted.xSync = flush;
        file->pMethods = &own.noted;
        return result;
    }

    static int write(sqlite3_file* file, const void* bytes, int size, sqlite3_int64 offset) {
        const Open& own = current->files_.at(file);
        current->steps.push_back(
            {own.name, offset,
             std::string(static_cast<const char*>(bytes), static_cast<std::size_t>(size))});
        return current->steps.size() == current->failsAt
                   ? SQLITE_IOERR_WRITE
                   : own.real->xWrite(file, bytes, size, offset);
    }

    /// No test here needs the real disk to be flushed.
    static int flush(sqlite3_file* file, int /*flags*/) {
        current->steps.push_back({current->files_.at(file).name});
        return current->steps.size() == current->failsAt ? SQLITE_IOERR_FSYNC : SQLITE_OK;
    }

    struct Open {
        std::string name;
        const sqlite3_io_methods* real = nullptr;
        sqlite3_io_methods noted{};
    };

    static inline Disk* current = nullptr;
    sqlite3_vfs* real_ = sqlite3_vfs_find(nullptr);
    sqlite3_vfs vfs_ = *real_;
    std::map<sqlite3_file*, Open> files_;
};

class Faults : public testing::Test {
protected:
    Faults() {
        fs::create_directory(folder);
        store::sqlite::Store store(folder / "blank");
        service::Session(store, config).writeUnguarded([&](Transaction& tx) {
            applyConfig(tx, service::AppliedBy::Server);
            EXPECT_FALSE(addUser(tx, alice));
        });
    }
    ~Faults() override { fs::remove_all(folder); }

    fs::path blankSite() const {
        fs::remove_all(folder / "site");
        fs::create_directory(folder / "site");
        fs::copy_file(folder / "blank", folder / "site/db");
        return folder / "site/db";
    }

    /// A room, lunch and a visitor. Returns whether it was confirmed.
    bool book(store::Store& store, int number) const {
        const core::Tick begin = 1'900'000'000 + number * core::oneDay;
        mapping::Draft draft{std::to_string(number), "Talks",
                             mapping::periodOf({begin, begin + 600})};
        for (const char* each : {"oak@example.org", "terrace@example.org", "vera@guest.example"}) {
            draft.invited.push_back(config.recognise(each));
        }
        try {
            return !service::Session(store, config).write([&](Transaction& tx) {
                return service::book(tx, alice, draft);
            });
        } catch (const store::StorageError&) {
            return false;
        }
    }

    /// How many bookings a site has that must pass the check.
    std::size_t bookingsIn(store::Store& store) const {
        const service::Audit audit = service::audit(service::Session(store, config).read());
        EXPECT_THAT(audit.breaches, testing::IsEmpty());
        return audit.bookings;
    }

    fs::path folder = fs::temp_directory_path() / ("caviar-test-" + store::randomHex(8));
    service::SiteConfig config{
        config::parseSettings(config::demoFile("UTC"), "caviar.toml", {"UTC"})};
    store::User alice{"alice", "alice@example.org", "Alice", 0, "hash"};
    Disk disk;
};

TEST_F(Faults, AWriteThatFailsAnywhereConfirmsNothingAndTheNextBookingWorks) {
    std::size_t point = 0;
    for (bool confirmed = false; !confirmed;) {
        store::sqlite::Store store(blankSite());
        disk.steps.clear();
        disk.failsAt = ++point;
        confirmed = book(store, 1);
        ASSERT_EQ(confirmed, disk.steps.size() < point);
        disk.failsAt = SIZE_MAX;
        ASSERT_TRUE(book(store, 2));
        ASSERT_EQ(bookingsIn(store), confirmed ? 2U : 1U) << "at step " << point;
    }
    EXPECT_GT(point, 20U);
}

/// The files after the first `count` steps: all that was flushed, and any of the rest.
void replay(const std::vector<Disk::Step>& steps, std::size_t count, const fs::path& folder) {
    std::mt19937 random(static_cast<unsigned>(count));
    std::map<std::string, std::size_t> flushed;
    for (std::size_t place = 0; place < count; ++place) {
        if (steps[place].offset < 0) flushed[steps[place].file] = place;
    }
    std::ofstream(folder / "db-wal").flush();
    for (std::size_t place = 0; place < count; ++place) {
        const Disk::Step& step = steps[place];
        if (step.offset < 0 || (place > flushed[step.file] && random() % 2 == 0)) continue;
        std::fstream(folder / step.file, std::ios::in | std::ios::out | std::ios::binary)
                .seekp(step.offset)
            << step.bytes;
    }
}

TEST_F(Faults, APowerCutAnywhereLosesNoConfirmedBooking) {
    std::vector<std::size_t> confirmedAt;
    std::vector<Disk::Step> steps;
    {
        store::sqlite::Store store(blankSite());
        disk.steps.clear();
        for (int number = 0; number < 2; ++number) {
            ASSERT_TRUE(book(store, number));
            confirmedAt.push_back(disk.steps.size());
        }
        store.wipeDeleted();
        steps = disk.steps;
    }
    for (std::size_t count = 0; count <= steps.size(); ++count) {
        const fs::path file = blankSite();
        replay(steps, count, file.parent_path());
        store::sqlite::Store store(file);
        const auto confirmed =
            std::upper_bound(confirmedAt.begin(), confirmedAt.end(), count) - confirmedAt.begin();
        ASSERT_GE(bookingsIn(store), static_cast<std::size_t>(confirmed)) << "after step " << count;
    }
}

}  // namespace
}  // namespace caviar::test
