#pragma once

// The site's database, wherever the configuration has it.

#include "bridge/store/store.h"
#include "config/settings.h"

namespace caviar::app {

/// Whether a site has been stored there yet.
bool isStored(const config::Storage& storage);

/// Creates the database if there is none.
std::unique_ptr<store::Store> openStore(const config::Storage& storage);

/// The database's name, for messages. It contains no password.
std::string nameOf(const config::Storage& storage);

}  // namespace caviar::app
