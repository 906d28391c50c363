#include "bridge/app/storage.h"

#include "bridge/net/web.h"
#include "bridge/store/postgres/store.h"
#include "bridge/store/sqlite/store.h"

namespace caviar::app {
namespace {

store::postgres::Address postgresAddress(const config::Storage& storage) {
    return {storage.postgresUrl, net::reveal(storage.password)};
}

}  // namespace

bool isStored(const config::Storage& storage) {
    return storage.isPostgres() ? store::postgres::Store::exists(postgresAddress(storage))
                                : std::filesystem::exists(storage.file);
}

std::unique_ptr<store::Store> openStore(const config::Storage& storage) {
    if (!storage.isPostgres()) return std::make_unique<store::sqlite::Store>(storage.file);
    return std::make_unique<store::postgres::Store>(postgresAddress(storage), storage.connections);
}

std::string nameOf(const config::Storage& storage) {
    return storage.isPostgres() ? store::postgres::Address{storage.postgresUrl}.name()
                                : std::filesystem::absolute(storage.file).string();
}

}  // namespace caviar::app
