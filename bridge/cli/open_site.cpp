#include "bridge/cli/open_site.h"

#include <system_error>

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
      exists_(use == Use::Write || app::isStored(config_.settings().storage)) {
    config::Storage storage = config_.settings().storage;
    if (use == Use::Rehearse || !exists_) {
        const fs::path copy = scratch_.emplace().path() / "caviar.db";
        if (exists_) app::openStore(storage)->copyTo(copy);
        storage = {copy};
    }
    store_ = app::openStore(storage);
    if (use != Use::Read || !exists_) {
        app::applyConfig(*store_, config_, service::AppliedBy::Command);
    }
    session_.emplace(*store_, config_);
}

}  // namespace caviar::cli
