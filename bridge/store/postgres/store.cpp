#include "bridge/store/postgres/store.h"

#include "bridge/store/postgres/format.h"
#include "bridge/store/postgres/moving.h"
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
        connection->run("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY");
    } catch (...) {
        readers_.giveBack(nullptr);
        throw;
    }
    return connection;
}

void Store::endReading(std::unique_ptr<Database> database) noexcept {
    std::unique_ptr<Connection> connection(static_cast<Connection*>(database.release()));
    connection->rollBack();
    readers_.giveBack(std::move(connection));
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
