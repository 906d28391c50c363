#include "bridge/store/backup.h"

#include <fmt/core.h>

#include "bridge/cli/environment.h"
#include "bridge/store/schema.h"
#include "mapping/wording.h"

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

/// Clients may hold sync tokens that are newer than the backup, or that later changes would reach.
void prepare(service::Work& work) {
    if (!work.facts.get("basis")) throw std::runtime_error("It holds no site.");
    if (const std::vector<std::string> faults = store::faultsIn(work.database); !faults.empty()) {
        throw std::runtime_error("It is damaged: " + mapping::printable(faults.front()));
    }
    adopt(work, service::Adopter::Server);
    for (const store::Calendar& each : work.calendars.all()) work.calendars.startNewEpoch(each.id);
    work.journal.add({mapping::tickOf(work.now), operatorName(), "Restore", "", ""});
}

}  // namespace

Status backUp(const Arguments& arguments) {
    const config::Settings settings = loadSettings(configFile(arguments));
    if (!fs::exists(settings.database)) {
        throw std::runtime_error("There is no database at " + settings.database.string() + '.');
    }
    requireApart(arguments.file, settings.database);
    store::Store store(settings.database);
    backUp(store, arguments.file);
    return Done;
}

Status restore(const Arguments& arguments) {
    const service::Setup setup(loadSettings(configFile(arguments)));
    const fs::path& database = setup.settings().database;
    requireApart(arguments.file, database);
    const ScratchFolder scratch;
    std::optional<store::Store> copy;
    try {
        fs::copy_file(arguments.file, scratch.path() / "backup");
        fs::permissions(scratch.path() / "backup", fs::perms::owner_read | fs::perms::owner_write);
        service::Session(copy.emplace(scratch.path() / "backup"), setup)
            .write(prepare, store::Size::Bulk);
    } catch (const fs::filesystem_error& error) {
        throw std::runtime_error(
            fmt::format("{}: {}. Nothing was changed.", arguments.file, error.code().message()));
    } catch (const std::runtime_error& error) {
        throw std::runtime_error(fmt::format("{} cannot be restored, and nothing was changed. {}",
                                             arguments.file, error.what()));
    }
    if (const fs::path kept = store::overwrite(database, *copy); !kept.empty()) {
        fmt::print(stderr, "What the database held before is in {}.\n", kept.string());
    }
    return Done;
}

}  // namespace caviar::cli
