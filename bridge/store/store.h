#pragma once

#include <filesystem>
#include <functional>

#include "bridge/store/database.h"

namespace caviar::store {

/// Whether a transaction changes a few bookings, or any number of them.
enum class Size : std::uint8_t {
    Small,  ///< It may be run more than once, so it must change nothing but the database.
    Bulk,   ///< It is run once, and no other change runs at the same time.
};

/// A named lock that excludes every other thread and process of the site.
class Lock {
public:
    virtual ~Lock() = default;

    /// False once the lock has been lost along with the database connection.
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

    /// A number that changes when any process writes. It may lag by a tenth of a second.
    virtual std::int64_t edition() = 0;

    /// Null if someone else holds the lock.
    virtual std::unique_ptr<Lock> tryLock(const std::string& name) = 0;
    /// Waits until the lock is free.
    std::unique_ptr<Lock> lock(const std::string& name);

    /// Erases recently deleted data from the database's files, as far as this process can.
    virtual void wipeDeleted() {}

    /// Writes a consistent copy to an SQLite file, which must not exist yet.
    virtual void copyTo(const std::filesystem::path& file) = 0;
    /// Replaces all data with that of an SQLite file in the current format, in one transaction.
    virtual void replaceWith(const std::filesystem::path& file) = 0;

protected:
    /// Fewer than the server has threads, so that it can still read while nothing can be written.
    static constexpr std::size_t mostWaiting = 40;

    [[noreturn]] static void failAsCrowded();

private:
    virtual std::unique_ptr<Database> beginReading() = 0;
    virtual void endReading(std::unique_ptr<Database> database) noexcept = 0;
};

/// A lock that is kept once it is acquired, for work that only one process of a site may do.
class Duty {
public:
    Duty(Store& store, std::string name) : store_(store), name_(std::move(name)) {}

    /// Tries to acquire the lock. Returns whether this object now holds it.
    bool take();
    /// Whether the lock has been held without a break since it was last taken.
    bool isKept() { return lock_ && lock_->stands(); }

private:
    Store& store_;
    std::string name_;
    std::unique_ptr<Lock> lock_;
};

/// A lock's number: 31 bits of a hash of its name, the same in every build.
std::int32_t numberOfLock(std::string_view name);

}  // namespace caviar::store
