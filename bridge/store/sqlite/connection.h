#pragma once

#include <chrono>
#include <filesystem>
#include <unordered_map>

#include "bridge/store/database.h"

struct sqlite3;

namespace caviar::store::sqlite {

class Connection final : public Database {
public:
    /// The file must exist. An empty name stands for a temporary one.
    explicit Connection(const std::filesystem::path& file);

    Dialect dialect() const override { return Dialect::Sqlite; }
    std::unique_ptr<Cursor> start(const char* sql, Values values, Wanted wanted) override;
    void script(const std::string& sql) override;
    std::int64_t newObjectId() override;
    std::vector<std::string> faults() override;
    void undoSavepoint() noexcept override;

    /// Replaces this database's content with that of `source`, in one transaction.
    void takeAllFrom(Connection& source);

    /// Copies the write-ahead log into the database if this connection's commits have made it long.
    /// If that fails, or another process is writing, it is left to a later commit.
    void checkpointIfDue() noexcept;
    /// Copies the whole log and empties its file. Gives up after waiting for others for that long.
    void emptyLog(std::chrono::milliseconds patience);

    bool inTransaction() const;
    /// Ends the transaction, if SQLite has not already done so after an error.
    void rollBack() noexcept;

private:
    struct Closer {
        void operator()(sqlite3* handle) const;
    };

    std::unique_ptr<sqlite3, Closer> handle_;
    std::unordered_map<const char*, std::unique_ptr<Cursor>> prepared_;
    /// Fails every statement until rollBack, so that none runs outside a transaction.
    bool abandoned_ = false;
    int pagesInLog_ = 0;                  ///< After its last commit.
    std::unique_ptr<Connection> holder_;  ///< Holds the write lock during a checkpoint.
};

}  // namespace caviar::store::sqlite
