#pragma once

#include "bridge/store/database.h"

namespace caviar::store {

/// From a check-in to a check-out.
struct Presence {
    std::int64_t id = 0;
    std::string address;
    std::string name;
    std::string host;  ///< The host's name.
    std::int64_t arrived = 0;
    std::int64_t left = 0;  ///< 0 while they are on site.
};

class Presences {
public:
    explicit Presences(Database& database) : database_(database) {}

    std::optional<Presence> find(std::int64_t id) const;
    /// Oldest first: those that have not ended, and those that ended since that time.
    std::vector<Presence> current(std::int64_t since = INT64_MAX) const;
    std::int64_t begin(const Presence& presence);
    void end(std::int64_t id, std::int64_t now);

private:
    Database& database_;
};

}  // namespace caviar::store
