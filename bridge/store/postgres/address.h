#pragma once

#include <string>

namespace caviar::store::postgres {

struct Address {
    std::string url;         ///< As libpq takes it. It may have a password, so it is never shown.
    std::string password{};  ///< Used unless the URL has a password.

    /// The database and its host, for messages. Throws StorageError if libpq cannot read the URL.
    std::string name() const;
};

}  // namespace caviar::store::postgres
