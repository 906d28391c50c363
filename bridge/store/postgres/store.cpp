#include "bridge/store/postgres/store.h"

#include "bridge/store/postgres/format.h"
#include "bridge/store/postgres/moving.h"
#include "bridge/store/postgres/read_cache.h"
#include "bridge/store/postgres/transaction.h"

namespace caviar::store::postgres {
namespace {

/// Calls `end` however its scope is left.
template <class End>
class Finally {
public:
    explicit Finally(End end) : end_(std::move(end)) {}
    Finally(const Finally&) = delete;
    Finally& operator=(const Finally&) = delete;
    ~Finally() { end_(); }

private:
    End end_;
};

/// A snapshot's connection.
class Reader final : public Database {
public:
    explicit Reader(std::unique_ptr<Connection> connection) : connection_(std::move(connection)) {
        connection_->run("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY");
    }

    Dialect dialect() const override { return Dialect::Postgres; }
    std::unique_ptr<Cursor> start(const char* sql, Values values, Wanted wanted) override {
        return cache_.start(sql, values, wanted);
    }
    void script(const std::string& sql) override { connection_->script(sql); }
    std::int64_t newObjectId() override { return connection_->newObjectId(); }
    void undoSavepoint() noexcept override { connection_->undoSavepoint(); }

    std::unique_ptr<Connection> end() noexcept {
        connection_->rollBackWithoutWaiting();
        return std::move(connection_);
    }

private:
    void fetchAhead(const std::function<void()>& reads, ReadAhead how) override {
        cache_.fetchAhead(reads, how);
    }

    std::unique_ptr<Connection> connection_;
    ReadCache cache_{*connection_, false};
};

/// Adds the database's name to any error from opening it.
template <class Open>
auto naming(const Address& address, const Open& open) {
    const std::string name = address.name();
    try {
        return open();
    } catch (const StorageError& error) {
        throw StorageError(name + ": " + error.what(), error.cause());
    }
}

}  // namespace

Store::Store(const Address& address, std::size_t connections)
    : readers_(address, connections / 2),
      writers_(address, (connections - 1) / 2),
      lifeline_(address) {
    naming(address, [this] {
        std::unique_ptr<Connection> first = writers_.take();
        migrate(*first);
        writers_.giveBack(std::move(first));
    });
}

bool Store::exists(const Address& address) {
    return naming(address, [&] {
        Connection connection(address);
        return hasTables(connection);
    });
}

std::unique_ptr<Database> Store::beginReading() {
    std::unique_ptr<Connection> connection = readers_.take();
    try {
        return std::make_unique<Reader>(std::move(connection));
    } catch (...) {
        readers_.giveBack(nullptr);
        throw;
    }
}

void Store::endReading(std::unique_ptr<Database> database) noexcept {
    readers_.giveBack(static_cast<Reader&>(*database).end());
}

void Store::write(const Change& change, Size size) {
    const Finally leave([this] { --changes_; });
    if (++changes_ > mostWaiting) failAsCrowded();
    std::unique_ptr<Connection> connection = writers_.take();
    const Finally giveBack([&] { writers_.giveBack(std::move(connection)); });
    Transaction(*connection, size).carryOut(change);
}

void Store::copyTo(const std::filesystem::path& file) {
    copyToFile(Snapshot(*this).database(), file);
}

void Store::replaceWith(const std::filesystem::path& file) {
    write([&](Database& database) { copyFromFile(file, database); }, Size::Bulk);
}

}  // namespace caviar::store::postgres
