#include "bridge/app/handler_factory.h"

#include <Poco/Delegate.h>
#include <fmt/core.h>

#include <mutex>

#include "bridge/app/configuration.h"
#include "bridge/app/running_site.h"
#include "bridge/base/log.h"
#include "bridge/http/poco_exchange.h"
#include "caldav/prefix.h"
#include "config/prefix.h"

namespace caviar {
namespace {

config::Settings settingsForMount(const std::filesystem::path& file, const std::string& path) {
    if (!config::isPrefix(path)) {
        throw config::Mistake(fmt::format(
            R"(A site cannot be mounted at "{}". Give a path such as "/rooms", or "" for the root.)",
            path));
    }
    config::Settings settings = app::loadSettings(file);
    const std::string& url = settings.server.publicUrl;
    if (url.empty()) {
        log::warn("Links in mail will be wrong until public_url is set under [server].");
    } else if (caldav::pathIn(url) != path) {
        throw config::Mistake(
            fmt::format(R"(The site is mounted at "{}", but public_url in {} has the path "{}".)",
                        path, file.string(), caldav::pathIn(url)));
    }
    return settings;
}

}  // namespace

struct HandlerFactory::State {
    State(const config::Settings& settings, const std::string& path)
        : mount{path}, site(settings, &mount) {}

    http::Mount mount;
    app::RunningSite site;
    std::mutex jobsMutex;
};

HandlerFactory::HandlerFactory(const std::filesystem::path& configFile, const std::string& path)
    : state_(std::make_unique<State>(settingsForMount(configFile, path), path)) {
    state_->site.start();
    // This comes before the connections' own delegates, each of which waits for its handler.
    serverStopped += Poco::delegate(this, &HandlerFactory::onServerStopped);
}

HandlerFactory::~HandlerFactory() = default;

Poco::Net::HTTPRequestHandler* HandlerFactory::createRequestHandler(
    const Poco::Net::HTTPServerRequest& request) {
    if (const std::unique_lock lock(state_->jobsMutex, std::try_to_lock); lock) {
        state_->site.startWaitingJobs();
    }
    return state_->site.router().handlerFor(request).release();
}

void HandlerFactory::endStreams() {
    state_->mount.streamsEnded = true;
}

void HandlerFactory::onServerStopped(const bool& /*abortCurrent*/) {
    endStreams();
}

}  // namespace caviar
