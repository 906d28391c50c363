#include "bridge/store/sqlite/connection.h"

#include <fmt/core.h>
#include <sqlite3.h>

#include <thread>
#include <utility>

namespace caviar::store::sqlite {
namespace {

[[noreturn]] void fail(sqlite3* handle) {
    const int code = sqlite3_errcode(handle) & 0xFF;
    auto cause = StorageError::Cause::Other;
    if (code == SQLITE_FULL) cause = StorageError::Cause::Full;
    if (code == SQLITE_BUSY) cause = StorageError::Cause::Busy;
    if (code == SQLITE_CORRUPT || code == SQLITE_NOTADB) cause = StorageError::Cause::Damaged;
    throw StorageError(std::string("Database error: ") + sqlite3_errmsg(handle) + '.', cause);
}

/// Retries more often than SQLite's own handler, so that a command and the server take turns.
int waitForLock(void* /*unused*/, int attempts) {
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
    return attempts < 20'000 ? 1 : 0;
}

/// SQLite's own threshold.
constexpr int pagesForCheckpoint = 1'000;

/// It is taken out of the cache while it runs, so that the same SQL can be run in a nested query.
class Statement final : public Cursor {
public:
    Statement(sqlite3* handle, const char* sql, std::unique_ptr<Cursor>& slot) : slot_(slot) {
        sqlite3_stmt* fresh = nullptr;
        if (sqlite3_prepare_v3(handle, sql, -1, SQLITE_PREPARE_PERSISTENT, &fresh, nullptr) !=
            SQLITE_OK) {
            fail(handle);
        }
        statement_.reset(fresh);
        // To SQLite $2 is a name, and names get their places in the order in which they appear.
        for (int number = 1; number <= sqlite3_bind_parameter_count(fresh); ++number) {
            places_.push_back(
                sqlite3_bind_parameter_index(fresh, fmt::format("${}", number).c_str()));
        }
    }

    void bind(Values values) {
        if (values.size() != places_.size()) {
            throw StorageError("Database error: a statement has the wrong number of values.");
        }
        for (std::size_t at = 0; at < values.size(); ++at) {
            if (bind(places_[at], values[at]) != SQLITE_OK) {
                fail(sqlite3_db_handle(statement_.get()));
            }
        }
    }

    bool next() override {
        const int result = sqlite3_step(statement_.get());
        if (result != SQLITE_ROW && result != SQLITE_DONE) {
            fail(sqlite3_db_handle(statement_.get()));
        }
        return result == SQLITE_ROW;
    }

    bool isNull(int column) const override {
        return sqlite3_column_type(statement_.get(), column) == SQLITE_NULL;
    }

    std::int64_t integer(int column) const override {
        return sqlite3_column_int64(statement_.get(), column);
    }

    std::string_view view(int column) const override {
        const auto* text = static_cast<const char*>(sqlite3_column_blob(statement_.get(), column));
        if (text == nullptr) return {};
        return {text, static_cast<std::size_t>(sqlite3_column_bytes(statement_.get(), column))};
    }

    void close(std::unique_ptr<Cursor> self) noexcept override {
        sqlite3_reset(statement_.get());
        slot_ = std::move(self);
    }

private:
    int bind(int place, const Value& value) {
        if (const auto* text = std::get_if<std::string_view>(&value)) {
            return sqlite3_bind_text64(statement_.get(), place, text->empty() ? "" : text->data(),
                                       text->size(), SQLITE_TRANSIENT, SQLITE_UTF8);
        }
        const auto& number = std::get<std::optional<std::int64_t>>(value);
        return number ? sqlite3_bind_int64(statement_.get(), place, *number)
                      : sqlite3_bind_null(statement_.get(), place);
    }

    std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> statement_{nullptr, sqlite3_finalize};
    std::vector<int> places_;  ///< Of $1, $2 and so on.
    std::unique_ptr<Cursor>& slot_;
};

}  // namespace

void Connection::Closer::operator()(sqlite3* handle) const {
    sqlite3_close_v2(handle);
}

Connection::Connection(const std::filesystem::path& file) {
    // Counting allocations takes one lock for all threads.
    [[maybe_unused]] static const int configured = sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0);
    sqlite3* handle = nullptr;
    const int result = sqlite3_open_v2(file.c_str(), &handle,
                                       SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX, nullptr);
    handle_.reset(handle);
    if (result != SQLITE_OK) fail(handle);
    sqlite3_busy_handler(handle, waitForLock, nullptr);
    // The hook takes the place of SQLite's automatic checkpoints. See checkpointIfDue.
    const auto notePages = [](void* pages, sqlite3*, const char*, int count) {
        *static_cast<int*>(pages) = count;
        return SQLITE_OK;
    };
    sqlite3_wal_hook(handle, notePages, &pagesInLog_);
    // The file is not mapped: each connection would have its own mapping, which counts as resident
    // memory once for each, and is dropped whenever another connection has written.
    script(
        "PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON; PRAGMA temp_store = MEMORY;"
        "PRAGMA mmap_size = 0; PRAGMA journal_size_limit = 67108864;"
        "PRAGMA secure_delete = ON");
}

std::unique_ptr<Cursor> Connection::start(const char* sql, Values values, Wanted wanted) {
    if (abandoned_) {
        throw StorageError(
            "Database error: a change could not be undone, so its whole transaction was.");
    }
    std::unique_ptr<Cursor>& slot = prepared_[sql];
    std::unique_ptr<Cursor> cursor =
        slot ? std::move(slot) : std::make_unique<Statement>(handle_.get(), sql, slot);
    static_cast<Statement&>(*cursor).bind(values);
    if (wanted != Wanted::Nothing) return cursor;
    Rows(std::move(cursor)).next();
    return nullptr;
}

void Connection::script(const std::string& sql) {
    if (sqlite3_exec(handle_.get(), sql.c_str(), nullptr, nullptr, nullptr) != SQLITE_OK) {
        fail(handle_.get());
    }
}

/// When Objects::remove deletes the highest id, it records it in the fact 'last object'.
std::int64_t Connection::newObjectId() {
    return query(R"sql(
        SELECT 1 + max(ifnull((SELECT max(id) FROM objects), 0),
                       ifnull((SELECT value + 0 FROM facts WHERE name = 'last object'), 0)))sql")
        .first(firstInteger)
        .value();
}

std::vector<std::string> Connection::faults() {
    return query(R"sql(
        SELECT integrity_check FROM pragma_integrity_check WHERE integrity_check <> 'ok'
        UNION ALL
        SELECT DISTINCT 'rows of ' || "table" || ' belong to ' || parent || ' that are gone'
        FROM pragma_foreign_key_check)sql")
        .all(firstText);
}

void Connection::undoSavepoint() noexcept {
    if (!inTransaction()) return;
    try {
        run("ROLLBACK TO part");
        run("RELEASE part");
    } catch (const std::exception&) {
        rollBack();
        abandoned_ = true;
    }
}

void Connection::takeAllFrom(Connection& source) {
    sqlite3_backup* copy = sqlite3_backup_init(handle_.get(), "main", source.handle_.get(), "main");
    if (copy == nullptr) fail(handle_.get());
    const int result = sqlite3_backup_step(copy, -1);
    sqlite3_backup_finish(copy);
    if (result != SQLITE_DONE) {
        throw StorageError(std::string("Database error: ") + sqlite3_errstr(result) + '.');
    }
}

/// Before SQLite 3.51.3, a commit that restarts the log just as a checkpoint begins can make later
/// checkpoints skip pages ("The WAL-Reset Bug", sqlite.org/wal.html). So no checkpoint runs without
/// the write lock, which keeps every process from committing. A connection cannot checkpoint inside
/// its own transaction, so a second one holds the lock. The checkpoint at the closing of the last
/// connection is safe as it is: SQLite makes it under an exclusive lock of the whole file.
void Connection::checkpointIfDue() noexcept {
    if (std::exchange(pagesInLog_, 0) < pagesForCheckpoint) return;
    try {
        if (!holder_) {
            holder_ = std::make_unique<Connection>(sqlite3_db_filename(handle_.get(), "main"));
            sqlite3_busy_handler(holder_->handle_.get(), nullptr, nullptr);
        }
        holder_->run("BEGIN IMMEDIATE");
    } catch (const std::exception&) {
        return;
    }
    sqlite3_wal_checkpoint_v2(handle_.get(), "main", SQLITE_CHECKPOINT_PASSIVE, nullptr, nullptr);
    holder_->rollBack();
}

/// This kind of checkpoint takes the write lock itself. But if it gives up waiting, SQLite goes on
/// without the lock. An interrupt ends it before it copies a page or records any progress.
void Connection::emptyLog(std::chrono::milliseconds patience) {
    struct Wait {
        sqlite3* handle = nullptr;
        std::chrono::steady_clock::time_point end;
    } wait{handle_.get(), std::chrono::steady_clock::now() + patience};
    const auto waitOrInterrupt = [](void* argument, int attempts) {
        const Wait& own = *static_cast<Wait*>(argument);
        if (std::chrono::steady_clock::now() < own.end && waitForLock(nullptr, attempts) != 0) {
            return 1;
        }
        sqlite3_interrupt(own.handle);
        return 0;
    };
    sqlite3_busy_handler(handle_.get(), waitOrInterrupt, &wait);
    const int result = sqlite3_wal_checkpoint_v2(handle_.get(), "main", SQLITE_CHECKPOINT_TRUNCATE,
                                                 nullptr, nullptr);
    sqlite3_busy_handler(handle_.get(), waitForLock, nullptr);
    if (result != SQLITE_OK && result != SQLITE_BUSY && result != SQLITE_INTERRUPT) {
        fail(handle_.get());
    }
}

bool Connection::inTransaction() const {
    return sqlite3_get_autocommit(handle_.get()) == 0;
}

void Connection::rollBack() noexcept {
    abandoned_ = false;
    if (inTransaction()) sqlite3_exec(handle_.get(), "ROLLBACK", nullptr, nullptr, nullptr);
}

}  // namespace caviar::store::sqlite
