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

void adopt(store::Store& store, const service::Setup& setup, service::Adopter adopter) {
    const auto change = [&](service::Work& work) { return service::adopt(work, adopter); };
    for (const std::string& warning :
         service::Session(store, setup).writeUnguarded(change, store::Size::Bulk)) {
        log::warn(warning);
    }
}

std::optional<std::string> mistakeInConfiguration(service::Work& work) {
    const store::Savepoint rehearsal(work.database);
    try {
        service::adopt(work, service::Adopter::Command);
    } catch (const config::Mistake& mistake) {
        return mistake.what();
    }
    return {};
}

OpenSite::OpenSite(config::Settings settings, Use use)
    : setup_(std::move(settings)),
      exists_(use == Use::Write || isStored(setup_.settings().storage)) {
    config::Storage storage = setup_.settings().storage;
    if (use == Use::Rehearse || !exists_) {
        const fs::path copy = scratch_.emplace().path() / "caviar.db";
        if (exists_) openStore(storage)->copyTo(copy);
        storage = {copy};
    }
    store_ = openStore(storage);
    if (use != Use::Read || !exists_) adopt(*store_, setup_, service::Adopter::Command);
    session_.emplace(*store_, setup_);
}

}  // namespace caviar::cli
