#include "bridge/store/backup.h"
#include "bridge/policy/spacing.h"

#include <fmt/core.h>
#include <unistd.h>

#include "bridge/cli/open_site.h"
#include "bridge/store/facts.h"
#include "bridge/store/journal.h"
#include "bridge/store/random.h"
#include "bridge/store/schema.h"
#include "mapping/text/wording.h"

namespace caviar::cli {
namespace {

namespace fs = std::filesystem;

void requireApart(const fs::path& file, const fs::path& database) {
    for (const char* suffix : {"", "-wal", "-shm"}) {
        std::error_code absent;
        if (fs::equivalent(file, fs::path(database) += suffix, absent)) {
            throw config::Mistake(file.string() + " is the site's own database.");
        }
    }
}

/// Checks a restored site and starts new epochs, because clients may hold sync tokens that are
/// newer than the backup, or that later changes would reuse. Returns warnings for the
/// administrator.
std::vector<std::string> prepare(service::Transaction& tx) {
    if (!store::Facts(tx.database).get("basis")) throw std::runtime_error("It holds no site.");
    if (const std::vector<std::string> faults = store::faultsIn(tx.database); !faults.empty()) {
        throw std::runtime_error("It is damaged: " + mapping::printable(faults.front()));
    }
    std::vector<std::string> warnings = applyConfig(tx, service::AppliedBy::Server);
    service::SpacingChange spacing(tx);
    spacing.look(tx);
    for (std::string& each : spacing.record(tx, true)) warnings.push_back(std::move(each));
    for (const store::Calendar& each : tx.calendars.all()) tx.calendars.startNewEpoch(each.id);
    store::Journal(tx.database).add({mapping::tickOf(tx.now), operatorName(), "Restore", "", ""});
    return warnings;
}

/// Saves a copy of what a restore is about to replace. For PostgreSQL, the copy goes beside the
/// backup if that folder is writable.
fs::path keepAside(const config::Storage& storage, const fs::path& backup) {
    const std::string suffix = ".before-restore-" + store::randomHex(4);
    if (!storage.isPostgres()) {
        fs::path kept = fs::path(storage.file) += suffix;
        store::setAside(storage.file, kept);
        return kept;
    }
    const fs::path folder = fs::absolute(backup).parent_path();
    fs::path kept = (::access(folder.c_str(), W_OK) == 0 ? folder : fs::temp_directory_path()) /
                    backup.filename() += suffix;
    backUp(*app::openStore(storage), kept);
    return kept;
}

}  // namespace

Status backUp(const Arguments& arguments) {
    const config::Storage storage = loadSettings(configFile(arguments)).storage;
    if (!app::isStored(storage)) {
        throw std::runtime_error("There is no site in " + app::nameOf(storage) + '.');
    }
    requireApart(arguments.file, storage.file);
    backUp(*app::openStore(storage), arguments.file);
    return Done;
}

Status restore(const Arguments& arguments) {
    const service::SiteConfig config(loadSettings(configFile(arguments)));
    const config::Storage& storage = config.settings().storage;
    requireApart(arguments.file, storage.file);
    const ScratchFolder scratch;
    const fs::path copy = scratch.path() / "backup";
    std::vector<std::string> warnings;
    try {
        fs::copy_file(arguments.file, copy);
        fs::permissions(copy, fs::perms::owner_read | fs::perms::owner_write);
        warnings = service::Session(*app::openStore({copy}), config)
                       .writeUnguarded(prepare, store::Size::Bulk);
    } catch (const fs::filesystem_error& error) {
        throw std::runtime_error(
            fmt::format("{}: {}. Nothing was changed.", arguments.file, error.code().message()));
    } catch (const std::runtime_error& error) {
        throw std::runtime_error(fmt::format("{} cannot be restored, and nothing was changed. {}",
                                             arguments.file, error.what()));
    }
    if (app::isStored(storage)) {
        fmt::print(stderr, "What the database held before is in {}.\n",
                   keepAside(storage, arguments.file).string());
    }
    app::openStore(storage)->replaceWith(copy);
    for (const std::string& each : warnings) fmt::print(stderr, "{}\n", each);
    return Done;
}

}  // namespace caviar::cli
