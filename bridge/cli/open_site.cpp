#include "bridge/cli/open_site.h"

#include "bridge/base/log.h"

namespace caviar::cli {

namespace fs = std::filesystem;

ScratchFolder::ScratchFolder() {
    std::string pattern = (fs::temp_directory_path() / "caviar-XXXXXX").string();
    if (::mkdtemp(pattern.data()) == nullptr) {
        throw std::system_error(errno, std::generic_category(), pattern);
    }
    path_ = pattern;
}

ScratchFolder::~ScratchFolder() {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
}

void applyConfig(store::Store& store, const service::SiteConfig& config,
                 service::AppliedBy appliedBy) {
    const auto change = [&](service::Transaction& tx) {
        return service::applyConfig(tx, appliedBy);
    };
    for (const std::string& warning :
         service::Session(store, config).writeUnguarded(change, store::Size::Bulk)) {
        log::warn(warning);
    }
}

std::optional<std::string> mistakeInConfiguration(service::Transaction& tx) {
    const store::Savepoint rehearsal(tx.database);
    try {
        service::applyConfig(tx, service::AppliedBy::Command);
    } catch (const config::Mistake& mistake) {
        return mistake.what();
    }
    return {};
}

OpenSite::OpenSite(config::Settings settings, Use use)
    : config_(std::move(settings)),
      exists_(use == Use::Write || isStored(config_.settings().storage)) {
    config::Storage storage = config_.settings().storage;
    if (use == Use::Rehearse || !exists_) {
        const fs::path copy = scratch_.emplace().path() / "caviar.db";
        if (exists_) openStore(storage)->copyTo(copy);
        storage = {copy};
    }
    store_ = openStore(storage);
    if (use != Use::Read || !exists_) applyConfig(*store_, config_, service::AppliedBy::Command);
    session_.emplace(*store_, config_);
}

}  // namespace caviar::cli
