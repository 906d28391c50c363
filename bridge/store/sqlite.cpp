#include "bridge/store/sqlite.h"

#include <sqlite3.h>

#include <thread>

namespace caviar::store {
namespace {

[[noreturn]] void fail(sqlite3* handle) {
    const int code = sqlite3_errcode(handle) & 0xFF;
    auto cause = StorageError::Cause::Other;
    if (code == SQLITE_FULL) cause = StorageError::Cause::Full;
    if (code == SQLITE_BUSY) cause = StorageError::Cause::Busy;
    if (code == SQLITE_CORRUPT || code == SQLITE_NOTADB) cause = StorageError::Cause::Damaged;
    throw StorageError(std::string("Database error: ") + sqlite3_errmsg(handle) + '.', cause);
}

/// Often, unlike SQLite's own handler, so that a command and the server take turns at writing.
int waitForLock(void* /*unused*/, int attempts) {
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
    return attempts < 20'000 ? 1 : 0;
}

}  // namespace

void StatementCloser::operator()(sqlite3_stmt* statement) const {
    sqlite3_finalize(statement);
}

Rows::~Rows() {
    if (!statement_) return;
    sqlite3_reset(statement_.get());
    *slot_ = std::move(statement_);
}

bool Rows::next() {
    const int result = sqlite3_step(statement_.get());
    if (result != SQLITE_ROW && result != SQLITE_DONE) fail(sqlite3_db_handle(statement_.get()));
    return result == SQLITE_ROW;
}

std::int64_t Rows::integer(int column) const {
    return sqlite3_column_int64(statement_.get(), column);
}

std::string_view Rows::view(int column) const {
    const auto* text = static_cast<const char*>(sqlite3_column_blob(statement_.get(), column));
    if (text == nullptr) return {};
    return {text, static_cast<std::size_t>(sqlite3_column_bytes(statement_.get(), column))};
}

void Rows::bind(int place, std::string_view text) {
    const int result = sqlite3_bind_text64(statement_.get(), place, text.empty() ? "" : text.data(),
                                           text.size(), SQLITE_TRANSIENT, SQLITE_UTF8);
    if (result != SQLITE_OK) fail(sqlite3_db_handle(statement_.get()));
}

void Rows::bind(int place, std::optional<std::int64_t> number) {
    const int result = number ? sqlite3_bind_int64(statement_.get(), place, *number)
                              : sqlite3_bind_null(statement_.get(), place);
    if (result != SQLITE_OK) fail(sqlite3_db_handle(statement_.get()));
}

void Database::Closer::operator()(sqlite3* handle) const {
    sqlite3_close_v2(handle);
}

Database::Database(const std::filesystem::path& file) {
    // Counting allocations takes one lock for all threads.
    [[maybe_unused]] static const int configured = sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0);
    sqlite3* handle = nullptr;
    const int result = sqlite3_open_v2(file.c_str(), &handle,
                                       SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX, nullptr);
    handle_.reset(handle);
    if (result != SQLITE_OK) fail(handle);
    sqlite3_busy_handler(handle, waitForLock, nullptr);
    script(
        "PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON; PRAGMA temp_store = MEMORY;"
        "PRAGMA mmap_size = 2147418112; PRAGMA journal_size_limit = 67108864;"
        "PRAGMA secure_delete = ON");
}

/// A statement leaves the cache while it runs, so the same text can run inside itself.
Rows Database::start(const char* sql) {
    if (abandoned_) {
        throw StorageError(
            "Database error: a change could not be undone, so its whole transaction was.");
    }
    Statement& slot = prepared_[sql];
    Statement statement = std::move(slot);
    if (!statement) {
        sqlite3_stmt* fresh = nullptr;
        if (sqlite3_prepare_v3(handle_.get(), sql, -1, SQLITE_PREPARE_PERSISTENT, &fresh,
                               nullptr) != SQLITE_OK) {
            fail(handle_.get());
        }
        statement.reset(fresh);
    }
    return {std::move(statement), slot};
}

void Database::script(const std::string& sql) {
    if (sqlite3_exec(handle_.get(), sql.c_str(), nullptr, nullptr, nullptr) != SQLITE_OK) {
        fail(handle_.get());
    }
}

void Database::takeAllFrom(Database& source) {
    sqlite3_backup* copy = sqlite3_backup_init(handle_.get(), "main", source.handle_.get(), "main");
    if (copy == nullptr) fail(handle_.get());
    const int result = sqlite3_backup_step(copy, -1);
    sqlite3_backup_finish(copy);
    if (result != SQLITE_DONE) {
        throw StorageError(std::string("Database error: ") + sqlite3_errstr(result) + '.');
    }
}

std::int64_t Database::lastId() const {
    return sqlite3_last_insert_rowid(handle_.get());
}

bool Database::inTransaction() const {
    return sqlite3_get_autocommit(handle_.get()) == 0;
}

void Database::rollBack() noexcept {
    abandoned_ = false;
    if (inTransaction()) sqlite3_exec(handle_.get(), "ROLLBACK", nullptr, nullptr, nullptr);
}

void Database::abandon() noexcept {
    rollBack();
    abandoned_ = true;
}

void Savepoint::keep() {
    database_->run("RELEASE part");
    database_ = nullptr;
}

Savepoint::~Savepoint() {
    if (database_ == nullptr || !database_->inTransaction()) return;
    try {
        database_->run("ROLLBACK TO part");
        keep();
    } catch (const std::exception&) {
        database_->abandon();
    }
}

}  // namespace caviar::store
