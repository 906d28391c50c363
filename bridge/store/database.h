#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <variant>
#include <vector>

namespace caviar::store {

class StorageError : public std::runtime_error {
public:
    enum class Cause : std::uint8_t {
        Other,
        Full,
        Busy,
        Damaged,
        Unreachable,  ///< A change that fails this way may still have been committed.
        Conflict,     ///< A concurrent transaction conflicted. The store tries again.
    };

    explicit StorageError(const std::string& what, Cause cause = Cause::Other)
        : std::runtime_error(what), cause_(cause) {}
    Cause cause() const { return cause_; }
    bool isPassing() const { return cause_ == Cause::Busy || cause_ == Cause::Unreachable; }

private:
    Cause cause_;
};

/// A statement's parameter: a number, NULL or text.
using Value = std::variant<std::optional<std::int64_t>, std::string_view>;
using Values = std::span<const Value>;

/// A running statement. Each database system implements this.
class Cursor {
public:
    virtual ~Cursor() = default;

    virtual bool next() = 0;
    virtual bool isNull(int column) const = 0;
    virtual std::int64_t integer(int column) const = 0;
    virtual std::string_view view(int column) const = 0;
    /// `self` is this cursor, which may be kept for the statement's next run.
    virtual void close(std::unique_ptr<Cursor> self) noexcept = 0;
};

class Rows {
public:
    explicit Rows(std::unique_ptr<Cursor> cursor) : cursor_(std::move(cursor)) {}
    Rows(Rows&&) = default;
    Rows& operator=(Rows&&) = delete;
    ~Rows() {
        if (Cursor* open = cursor_.get()) open->close(std::move(cursor_));
    }

    bool next() { return cursor_->next(); }
    bool isNull(int column) const { return cursor_->isNull(column); }
    /// NULL reads as 0 and as empty text.
    std::int64_t integer(int column) const { return cursor_->integer(column); }
    std::string text(int column) const { return std::string(view(column)); }
    /// Valid until the next row.
    std::string_view view(int column) const { return cursor_->view(column); }

    /// `all` applies `read` to each row, and `first` to the first row only.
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
    std::unique_ptr<Cursor> cursor_;
};

inline std::string firstText(const Rows& row) {
    return row.text(0);
}
inline std::int64_t firstInteger(const Rows& row) {
    return row.integer(0);
}

enum class Dialect : std::uint8_t { Sqlite, Postgres };

/// SQL that must be written differently for the two database systems.
struct ByDialect {
    const char* sqlite = "";
    const char* postgres = "";

    const char* in(Dialect dialect) const { return dialect == Dialect::Sqlite ? sqlite : postgres; }
};

/// The options of Database::readAhead.
struct ReadAhead {
    /// The longest chain of queries in which each needs the answer to the one before.
    int steps = 1;
    /// The caller writes to the same tables before it uses the answers, but to other rows.
    bool despiteWrites = false;
};

/// One connection, for one thread at a time. Everything throws StorageError.
///
/// A statement is in the SQL that SQLite and PostgreSQL share, with parameters $1, $2 and so on, or
/// else it is a ByDialect. Each must be a literal: its address is the key of the prepared
/// statement.
class Database {
public:
    /// How many rows the caller expects from a statement.
    enum class Wanted : std::uint8_t { Rows, ManyRows, Nothing };

    virtual ~Database() = default;

    virtual Dialect dialect() const = 0;

    template <class... Given>
    Rows query(const char* sql, const Given&... given) {
        return Rows(start(sql, valuesOf(given...), Wanted::Rows));
    }
    template <class... Given>
    Rows query(ByDialect sql, const Given&... given) {
        return query(sql.in(dialect()), given...);
    }
    /// For more rows than should be in memory at once.
    template <class... Given>
    Rows scan(const char* sql, const Given&... given) {
        return Rows(start(sql, valuesOf(given...), Wanted::ManyRows));
    }
    /// Runs a statement without a result. Its failure may only be thrown by a later statement of
    /// the transaction, or by the commit.
    template <class... Given>
    void run(const char* sql, const Given&... given) {
        start(sql, valuesOf(given...), Wanted::Nothing);
    }
    /// Returns the new row's id. The statement must end in RETURNING id.
    template <class... Given>
    std::int64_t insert(const char* sql, const Given&... given) {
        return query(sql, given...).all(firstInteger).at(0);
    }
    /// Returns null with Wanted::Nothing.
    virtual std::unique_ptr<Cursor> start(const char* sql, Values values, Wanted wanted) = 0;
    /// Runs any number of statements, without translating them.
    virtual void script(const std::string& sql) = 0;

    /// Names queries that will soon be made, so that a database on another machine can answer them
    /// all in one round trip. It changes no result, and with SQLite it does nothing.
    ///
    /// `reads` makes the queries, and is called once for each step. A query whose answer has not
    /// come yet gives no rows, and what `reads` throws is ignored. So it must keep nothing. In
    /// it, another call of readAhead lets the rest go on if its own part throws.
    template <class Reads>
    void readAhead(const Reads& reads, ReadAhead how = {}) {
        fetchAhead(std::cref(reads), how);
    }

    /// Declares what this transaction depends on. Transactions may run concurrently, each on a
    /// snapshot. If several write the same row or depend on the same subject, only the first
    /// commits, and the others start again. With a single writer, and in a snapshot, these do
    /// nothing.
    virtual void dependOn(const std::vector<std::string>& /*subjects*/) {}
    virtual void dependOnEverything() {}

    /// The id for an object that is about to be written.
    virtual std::int64_t newObjectId() = 0;
    /// What the database system finds wrong with its own files.
    virtual std::vector<std::string> faults() { return {}; }
    /// Goes back to the last savepoint and ends it. If it cannot, the whole transaction fails.
    virtual void undoSavepoint() noexcept = 0;

private:
    virtual void fetchAhead(const std::function<void()>& /*reads*/, ReadAhead /*how*/) {}

    template <class Given>
    static Value valueOf(const Given& given) {
        if constexpr (std::is_integral_v<Given> || std::is_enum_v<Given>) {
            return std::optional(static_cast<std::int64_t>(given));
        } else if constexpr (std::is_convertible_v<Given, std::string_view>) {
            return std::string_view(given);
        } else {
            return given;
        }
    }
    template <class... Given>
    static std::array<Value, sizeof...(Given)> valuesOf(const Given&... given) {
        return {valueOf(given)...};
    }
};

/// On destruction, undoes all that was written since construction, unless `keep` was called.
class Savepoint {
public:
    explicit Savepoint(Database& database) : database_(&database) {
        database.run("SAVEPOINT part");
    }
    Savepoint(const Savepoint&) = delete;
    Savepoint& operator=(const Savepoint&) = delete;
    ~Savepoint() {
        if (database_ != nullptr) database_->undoSavepoint();
    }

    void keep() {
        database_->run("RELEASE part");
        database_ = nullptr;
    }

private:
    Database* database_;
};

}  // namespace caviar::store
