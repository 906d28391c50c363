#include "bridge/store/sqlite/format.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <thread>

#include "bridge/store/schema.h"

namespace caviar::store::sqlite {
namespace {

constexpr std::int64_t applicationId = 0x43415652;  // "CAVR"

std::size_t versionOf(Connection& database) {
    const auto number = [&](const char* sql) {
        return database.query(sql).first(firstInteger).value_or(0);
    };
    Savepoint consistent(database);
    if (number("PRAGMA application_id") != applicationId &&
        number("SELECT count(*) FROM sqlite_schema") > 0) {
        throw StorageError("This database belongs to another program.");
    }
    const std::size_t version = knownVersion(number("PRAGMA user_version"));
    consistent.keep();
    return version;
}

/// SQLite does not wait for the lock that this needs, and two commands may start together.
void useWriteAheadLog(Connection& database) {
    for (int attempt = 0;; ++attempt) {
        try {
            return database.script("PRAGMA journal_mode = WAL");
        } catch (const StorageError& error) {
            if (error.cause() != StorageError::Cause::Busy || attempt == 1'000) throw;
            std::this_thread::sleep_for(std::chrono::milliseconds(5));
        }
    }
}

}  // namespace

void createPrivately(const std::filesystem::path& file) {
    const int descriptor = ::open(file.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0600);
    if (descriptor >= 0) ::close(descriptor);
    if (descriptor < 0 && errno != EEXIST) {
        throw StorageError("It cannot be created: " + std::generic_category().message(errno) + '.');
    }
}

void migrate(Connection& database) {
    const std::size_t found = versionOf(database);
    useWriteAheadLog(database);
    if (found == migrations().size()) return;
    database.script("BEGIN IMMEDIATE");
    for (const Migration& each : migrations().subspan(versionOf(database))) {
        database.script(each.scriptIn(Dialect::Sqlite));
    }
    database.script(fmt::format("PRAGMA application_id = {}; PRAGMA user_version = {}; COMMIT",
                                applicationId, migrations().size()));
}

}  // namespace caviar::store::sqlite
