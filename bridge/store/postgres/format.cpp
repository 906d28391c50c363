#include "bridge/store/postgres/format.h"

#include <fmt/core.h>

#include "bridge/store/schema.h"

namespace caviar::store::postgres {
namespace {

std::size_t versionOf(Connection& database) {
    if (!hasTables(database)) return 0;
    return knownVersion(
        database.query("SELECT version FROM caviar_format").first(firstInteger).value_or(0));
}

}  // namespace

bool hasTables(Connection& database) {
    return database
        .query(
            "SELECT 1 FROM pg_tables WHERE tablename = 'caviar_format' AND schemaname = "
            "current_schema()")
        .next();
}

/// Servers may start at the same time, so each checks the version again once it holds the lock.
void migrate(Connection& database) {
    if (versionOf(database) == migrations().size()) return;
    database.script(R"sql(
        BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL lock_timeout = 0;
        SELECT pg_advisory_xact_lock(x'43415652'::bigint);
        CREATE TABLE IF NOT EXISTS caviar_format (version INTEGER NOT NULL);
        LOCK TABLE caviar_format IN EXCLUSIVE MODE)sql");
    for (const Migration& each : migrations().subspan(versionOf(database))) {
        database.script(each.scriptIn(Dialect::Postgres));
    }
    database.script(
        fmt::format("DELETE FROM caviar_format; INSERT INTO caviar_format VALUES ({}); COMMIT",
                    migrations().size()));
}

}  // namespace caviar::store::postgres
