#pragma once

#include "bridge/admin/apply_config.h"
#include "bridge/app/configuration.h"
#include "bridge/app/storage.h"
#include "bridge/cli/environment.h"

namespace caviar::cli {

/// A private temporary folder, which is removed with all that is in it.
class ScratchFolder {
public:
    ScratchFolder();
    ScratchFolder(const ScratchFolder&) = delete;
    ScratchFolder& operator=(const ScratchFolder&) = delete;
    ~ScratchFolder();

    const std::filesystem::path& path() const { return path_; }

private:
    std::filesystem::path path_;
};

/// The message that applyConfig would throw, if any. The database is left unchanged.
std::optional<std::string> mistakeInConfiguration(service::Transaction& tx);

/// A site, opened for one command.
class OpenSite {
public:
    enum class Use : std::uint8_t {
        Read,      ///< Changes nothing. If there is no database yet, the site is empty.
        Write,     ///< Creates the database if there is none, and applies the configuration.
        Rehearse,  ///< Like Write, on a copy that is thrown away.
    };

    OpenSite(config::Settings settings, Use use);
    OpenSite(const Arguments& arguments, Use use)
        : OpenSite(loadSettings(configFile(arguments)), use) {}

    const service::SiteConfig& config() const { return config_; }
    /// False if an empty site stands in for one that has not been stored yet.
    bool exists() const { return exists_; }
    store::Store& store() { return *store_; }
    service::Session& session() { return *session_; }

private:
    service::SiteConfig config_;
    bool exists_;
    std::optional<ScratchFolder> scratch_;
    std::unique_ptr<store::Store> store_;
    std::optional<service::Session> session_;
};

}  // namespace caviar::cli
