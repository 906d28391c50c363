#pragma once

#include <Poco/Net/HTTPRequestHandlerFactory.h>

#include <filesystem>
#include <memory>
#include <string>

namespace caviar {

/// A whole site, to be mounted in a Poco::Net::HTTPServer: CalDAV, the pages and the displays.
/// The site's timed jobs run while the factory exists. See docs/library.md. Thread-safe.
class HandlerFactory : public Poco::Net::HTTPRequestHandlerFactory {
public:
    /// Opens the site of a caviar.toml, to be served under `path`: "/rooms", or "" for the root.
    /// Throws a std::exception that says what is wrong with the path, the file or the database.
    HandlerFactory(const std::filesystem::path& configFile, const std::string& path);
    /// All handlers must have been destroyed.
    ~HandlerFactory() override;

    /// The caller owns the handler. Null if the request is not for the site.
    Poco::Net::HTTPRequestHandler* createRequestHandler(
        const Poco::Net::HTTPServerRequest& request) override;

    /// Ends the displays' streams, for which HTTPServer::stopAll would wait. If the server has this
    /// factory itself, stopAll calls it. If your own factory wraps this one, call it first.
    void endStreams();

private:
    void onServerStopped(const bool& abortCurrent);

    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace caviar
