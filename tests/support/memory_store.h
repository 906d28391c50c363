#pragma once

#include <memory>
#include <stdexcept>

#include "bridge/store/sqlite/format.h"
#include "bridge/store/store.h"

namespace caviar::test {

/// The real tables in an SQLite database in memory. It has one connection, which it lends to one
/// snapshot at a time. For one thread.
class MemoryStore final : public store::Store {
public:
    MemoryStore() { store::sqlite::migrate(*idle_); }

    void write(const Change& change, store::Size /*size*/) override {
        requireIdle();
        store::Savepoint whole(*idle_);
        change(*idle_);
        whole.keep();
    }
    std::unique_ptr<store::Lock> tryLock(const std::string& /*name*/) override {
        return std::make_unique<OnlyLock>();
    }
    std::int64_t edition() override { needsFile(); }
    void copyTo(const std::filesystem::path& /*file*/) override { needsFile(); }
    void replaceWith(const std::filesystem::path& /*file*/) override { needsFile(); }

private:
    using Connection = store::sqlite::Connection;

    struct OnlyLock final : store::Lock {
        bool stands() override { return true; }
    };

    [[noreturn]] static void needsFile() { throw std::logic_error("This needs a file."); }
    void requireIdle() const {
        if (!idle_) throw std::logic_error("Another session is still reading.");
    }
    std::unique_ptr<store::Database> beginReading() override {
        requireIdle();
        return std::move(idle_);
    }
    void endReading(std::unique_ptr<store::Database> database) noexcept override {
        idle_.reset(static_cast<Connection*>(database.release()));
    }

    std::unique_ptr<Connection> idle_ = std::make_unique<Connection>(":memory:");
};

}  // namespace caviar::test
