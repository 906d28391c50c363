#include "bridge/cli/running.h"

#include <Poco/Exception.h>
#include <fmt/core.h>
#include <malloc.h>

#include <csignal>

#include "bridge/app/running_site.h"
#include "bridge/base/log.h"
#include "bridge/http/server.h"
#include "bridge/site/people/accounts.h"

namespace caviar::cli {
namespace {

sigset_t heldSignals() {
    sigset_t signals;
    sigemptyset(&signals);
    for (const int each : {SIGTERM, SIGINT, SIGHUP}) sigaddset(&signals, each);
    return signals;
}

Poco::Net::SocketAddress addressOf(const config::Settings& settings) {
    const config::Server& server = settings.server;
    Poco::Net::SocketAddress address;
    try {
        address = Poco::Net::SocketAddress(server.listen.host, server.listen.port);
    } catch (const Poco::Exception&) {
        throw config::Mistake(
            fmt::format("The host \"{}\" to listen on is unknown.", server.listen.host));
    }
    if (!address.host().isLoopback() && !server.hasTls() && !server.behindProxy) {
        throw config::Mistake(
            fmt::format("On {}, passwords would cross the network in clear. Set tls_certificate "
                        "and tls_key under [server] in {}, "
                        "or behind_proxy if a proxy does the TLS.",
                        server.listen.toString(), settings.file.string()));
    }
    return address;
}

std::shared_ptr<const http::TlsContext> tlsOf(const config::Server& server) {
    try {
        return server.hasTls()
                   ? std::make_shared<http::TlsContext>(server.tlsCertificate, server.tlsKey)
                   : nullptr;
    } catch (const std::runtime_error& error) {
        throw config::Mistake(error.what());
    }
}

/// A site on caviar's own HTTP server.
class ServedSite {
public:
    explicit ServedSite(config::Settings settings)
        : listen_(settings.server.listen),
          address_(addressOf(settings)),
          tls_(tlsOf(settings.server)),
          site_(settings) {
        try {
            server_.emplace(address_, tls_, site_.router());
        } catch (const Poco::Exception& error) {
            throw CannotListen(fmt::format("Cannot listen on {}: {}.", listen_.toString(),
                                           std::generic_category().message(error.code())));
        }
        settings.server.listen.port = server_->port();
        live().use(std::make_shared<service::SiteConfig>(settings));
        site_.start();
    }

    service::LiveSite& live() { return site_.live(); }
    void startWaitingJobs() { site_.startWaitingJobs(); }

    /// Applies all of the new configuration, or none of it.
    void reload(config::Settings settings) {
        std::shared_ptr<const service::SiteConfig> old = live().config();
        if (settings.server.listen != listen_ || settings.storage != old->settings().storage ||
            settings.server.hasTls() != old->settings().server.hasTls() ||
            app::lmtpOf(settings) != app::lmtpOf(old->settings())) {
            throw config::Mistake(
                "A change of address, LMTP or storage, or to or from TLS, needs a restart.");
        }
        old = nullptr;  // The site waits until nobody uses it.
        addressOf(settings);
        auto tls = tlsOf(settings.server);
        settings.server.listen.port = server_->port();
        site_.reload(std::move(settings));
        server_->useTls(std::move(tls));
    }

private:
    config::Endpoint listen_;
    Poco::Net::SocketAddress address_;
    std::shared_ptr<const http::TlsContext> tls_;
    app::RunningSite site_;
    std::optional<http::Server> server_;
};

/// What fails here is logged, and the server goes on.
void attempt(std::string_view otherwise, const std::function<void()>& task) {
    try {
        task();
    } catch (const std::exception& error) {
        log::error(fmt::format("{}: {}", otherwise, error.what()));
    }
}

}  // namespace

void holdSignals() {
    const sigset_t signals = heldSignals();
    pthread_sigmask(SIG_BLOCK, &signals, nullptr);
    (void)std::signal(SIGPIPE, SIG_IGN);  // OpenSSL writes to sockets that may be closed.
}

config::Settings listening(config::Settings settings, const std::string& listen) {
    const std::optional<config::Endpoint> endpoint =
        listen.empty() ? settings.server.listen : config::parseEndpoint(listen);
    if (!endpoint) throw config::Mistake("--listen must be HOST:PORT, such as 127.0.0.1:5232.");
    settings.server.listen = *endpoint;
    return settings;
}

void runServer(const std::function<config::Settings()>& load,
               const std::function<void(service::Session&)>& ready) {
    holdSignals();
    // Otherwise each thread that has hashed a password keeps its 19 MiB.
    mallopt(M_MMAP_THRESHOLD, 4 << 20);  // NOLINT(concurrency-mt-unsafe): no thread runs yet.
    mallopt(M_TRIM_THRESHOLD, 8 << 20);  // NOLINT(concurrency-mt-unsafe)
    // Each heap keeps up to that much unused, and there would be eight for each core.
    mallopt(M_ARENA_MAX, 4);  // NOLINT(concurrency-mt-unsafe)
    ServedSite site(load());
    try {
        site.live().visit(ready);
    } catch (const store::StorageError& error) {
        log::warn(error.what());  // The socket is open, and the database may come back.
    }

    const sigset_t signals = heldSignals();
    for (int signal = 0; signal != SIGTERM && signal != SIGINT;) {
        constexpr timespec second{1, 0};
        signal = sigtimedwait(&signals, nullptr, &second);
        site.startWaitingJobs();
        if (signal != SIGHUP) continue;
        attempt("The configuration was not reloaded, and the old one stays", [&] {
            site.reload(load());
            log::info("Reloaded the configuration");
        });
    }
    log::info("Finishing the requests that have begun");
}

Status serve(const Arguments& arguments) {
    const std::filesystem::path file = configFile(arguments);
    runServer([&] { return listening(loadSettings(file), arguments.listen); },
              [](service::Session& session) {
                  const config::Settings& settings = session.config().settings();
                  log::info(fmt::format("Serving {} at {}://{}/", settings.site.name,
                                        settings.server.hasTls() ? "https" : "http",
                                        settings.server.listen.toString()));
                  if (!service::anybodyCanLogIn(session.read())) {
                      log::warn("Nobody can log in yet. Add someone with \"caviar user add\".");
                  }
              });
    return Done;
}

}  // namespace caviar::cli
