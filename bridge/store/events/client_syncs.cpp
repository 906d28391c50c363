#include "bridge/store/events/client_syncs.h"

namespace caviar::store {

std::int64_t ClientSyncs::lastOf(std::string_view user) const {
    return database_.query("SELECT time FROM client_syncs WHERE name = $1", user)
        .first(firstInteger)
        .value_or(0);
}

void ClientSyncs::note(std::string_view user, std::int64_t time) {
    database_.run(
        "INSERT INTO client_syncs VALUES ($1, $2) ON CONFLICT (name) DO UPDATE SET time = $2", user,
        time);
}

}  // namespace caviar::store
