#pragma once

#include <filesystem>
#include <functional>

#include "bridge/store/database.h"

namespace caviar::store {

/// Whether a transaction changes a few bookings, or any number of them.
enum class Size : std::uint8_t {
    Small,  ///< It may be run more than once, so it must change nothing but the database.
    Bulk,   ///< It is run once, with no other change beside it.
};

/// Keeps every other thread and process of the site from a lock of the same name.
class Lock {
public:
    virtual ~Lock() = default;

    /// False once it is lost with the connection to the database.
    virtual bool stands() = 0;
};

/// A site's database. Thread-safe, and other processes may use it too. Throws StorageError.
class Store {
public:
    using Change = std::function<void(Database&)>;

    /// A consistent view of the database, for one thread.
    class Snapshot {
    public:
        explicit Snapshot(Store& store) : store_(store), database_(store.beginReading()) {}
        Snapshot(const Snapshot&) = delete;
        Snapshot& operator=(const Snapshot&) = delete;
        ~Snapshot() { store_.endReading(std::move(database_)); }

        Database& database() { return *database_; }

    private:
        Store& store_;
        std::unique_ptr<Database> database_;
    };

    virtual ~Store() = default;

    /// Runs `change` as one transaction, perhaps on another caller's thread, and returns once it is
    /// on disk. If it throws, it is undone and the exception comes out here.
    virtual void write(const Change& change, Size size) = 0;

    /// Differs from the last if any process has written since. It may lag by a tenth of a second.
    virtual std::int64_t edition() = 0;

    /// Null if another has it.
    virtual std::unique_ptr<Lock> tryLock(const std::string& name) = 0;
    /// Waits for as long as another has it.
    std::unique_ptr<Lock> lock(const std::string& name);

    /// Clears what was just deleted out of the files, as far as that can be done from here.
    virtual void wipeDeleted() {}

    /// A consistent copy, as an SQLite file that does not exist yet.
    virtual void copyTo(const std::filesystem::path& file) = 0;
    /// Takes all that an SQLite file of today's format holds in place of its own, as one
    /// transaction.
    virtual void replaceWith(const std::filesystem::path& file) = 0;

protected:
    /// Fewer than the server has threads, so that it can still read while nothing can be written.
    static constexpr std::size_t mostWaiting = 40;

    [[noreturn]] static void failAsCrowded();

private:
    virtual std::unique_ptr<Database> beginReading() = 0;
    virtual void endReading(std::unique_ptr<Database> database) noexcept = 0;
};

/// A lock that is kept once it is won, for work that only one process of a site may do.
class Duty {
public:
    Duty(Store& store, std::string name) : store_(store), name_(std::move(name)) {}

    /// Whether it is this one's now.
    bool take();
    /// Whether it has been this one's ever since it was last taken.
    bool isKept() { return lock_ && lock_->stands(); }

private:
    Store& store_;
    std::string name_;
    std::unique_ptr<Lock> lock_;
};

/// The same in every build: 31 bits of a hash.
std::int32_t numberOfLock(std::string_view name);

}  // namespace caviar::store
