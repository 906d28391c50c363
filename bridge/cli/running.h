#pragma once

#include "bridge/cli/environment.h"

namespace caviar::cli {

/// Serves the site until SIGTERM or SIGINT. `load` gives the settings, at the start and at each
/// SIGHUP. `ready` is told the site once requests are being answered.
void runServer(const std::function<config::Settings()>& load,
               const std::function<void(service::Session&)>& ready);

/// Applies --listen, if it was given.
config::Settings listening(config::Settings settings, const std::string& listen);

/// Blocks SIGTERM, SIGINT and SIGHUP until runServer handles them, so that cleanup still happens.
void holdSignals();

/// The server's address cannot be listened on.
class CannotListen : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

}  // namespace caviar::cli
