#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <unordered_map>
#include <vector>

struct sqlite3;
struct sqlite3_stmt;

namespace caviar::store {

class StorageError : public std::runtime_error {
public:
    enum class Cause : std::uint8_t { Other, Full, Busy, Damaged };

    explicit StorageError(const std::string& what, Cause cause = Cause::Other)
        : std::runtime_error(what), cause_(cause) {}
    Cause cause() const { return cause_; }

private:
    Cause cause_;
};

struct StatementCloser {
    void operator()(sqlite3_stmt* statement) const;
};
using Statement = std::unique_ptr<sqlite3_stmt, StatementCloser>;

/// A running statement. It goes back to its database's cache when this is destroyed.
class Rows {
public:
    Rows(Statement statement, Statement& slot) : statement_(std::move(statement)), slot_(&slot) {}
    Rows(Rows&&) = default;
    Rows& operator=(Rows&&) = delete;
    ~Rows();

    bool next();
    /// NULL reads as 0 and as empty text.
    std::int64_t integer(int column) const;
    std::string text(int column) const { return std::string(view(column)); }
    /// Valid until the next row.
    std::string_view view(int column) const;

    void bind(int place, std::string_view text);
    void bind(int place, std::optional<std::int64_t> number);
    template <class Number>
    requires std::is_integral_v<Number> || std::is_enum_v<Number>
    void bind(int place, Number number) {
        bind(place, std::optional(static_cast<std::int64_t>(number)));
    }

    /// What `read` makes of each row, or of the first.
    template <class Read>
    auto all(const Read& read) {
        std::vector<decltype(read(*this))> found;
        while (next()) found.push_back(read(*this));
        return found;
    }
    template <class Read>
    auto first(const Read& read) {
        return next() ? std::optional(read(*this)) : std::nullopt;
    }

private:
    Statement statement_;
    Statement* slot_;
};

inline std::string firstText(const Rows& row) {
    return row.text(0);
}
inline std::int64_t firstInteger(const Rows& row) {
    return row.integer(0);
}

/// One connection, for one thread at a time. Everything throws StorageError.
class Database {
public:
    explicit Database(const std::filesystem::path& file);

    /// `sql` must be a literal: its address is the key of the prepared statement.
    template <class... Values>
    Rows query(const char* sql, const Values&... values) {
        Rows rows = start(sql);
        [[maybe_unused]] int place = 0;
        (rows.bind(++place, values), ...);
        return rows;
    }
    template <class... Values>
    void run(const char* sql, const Values&... values) {
        query(sql, values...).next();
    }
    void script(const std::string& sql);

    /// In place of all that it has, as one transaction.
    void takeAllFrom(Database& source);

    std::int64_t lastId() const;
    bool inTransaction() const;
    /// Ends the transaction, if SQLite has not already done so after an error.
    void rollBack() noexcept;
    /// The same, and fails every statement until rollBack, so that none runs outside a transaction.
    void abandon() noexcept;

private:
    struct Closer {
        void operator()(sqlite3* handle) const;
    };

    Rows start(const char* sql);

    std::unique_ptr<sqlite3, Closer> handle_;
    std::unordered_map<const char*, Statement> prepared_;
    bool abandoned_ = false;
};

/// Undoes what was written since it was made, unless it is kept.
class Savepoint {
public:
    explicit Savepoint(Database& database) : database_(&database) {
        database.run("SAVEPOINT part");
    }
    Savepoint(const Savepoint&) = delete;
    Savepoint& operator=(const Savepoint&) = delete;
    ~Savepoint();

    void keep();

private:
    Database* database_;
};

}  // namespace caviar::store
