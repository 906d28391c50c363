#pragma once

#include <cstdint>
#include <string_view>

#include "bridge/store/database.h"

namespace caviar::store {

/// When a CalDAV client of each user was last seen.
class ClientSyncs {
public:
    explicit ClientSyncs(Database& database) : database_(database) {}

    /// 0 if there never was one.
    std::int64_t lastOf(std::string_view user) const;
    void note(std::string_view user, std::int64_t time);

private:
    Database& database_;
};

}  // namespace caviar::store
