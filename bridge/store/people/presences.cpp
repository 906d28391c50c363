#include "bridge/store/people/presences.h"

namespace caviar::store {
namespace {

Presence presenceIn(const Rows& row) {
    return {row.integer(0), row.text(1), row.text(2), row.text(3), row.integer(4), row.integer(5)};
}

}  // namespace

std::optional<Presence> Presences::find(std::int64_t id) const {
    return database_.query("SELECT * FROM presences WHERE id = $1", id).first(presenceIn);
}

std::vector<Presence> Presences::current(std::int64_t since) const {
    return database_
        .query("SELECT * FROM presences WHERE departed = 0 OR departed >= $1 ORDER BY +id", since)
        .all(presenceIn);
}

std::int64_t Presences::begin(const Presence& presence) {
    database_.dependOn({presence.address});
    return database_.insert(R"sql(
        INSERT INTO presences (address, name, host, arrived, departed) VALUES ($1, $2, $3, $4, 0) RETURNING id)sql",
                            presence.address, presence.name, presence.host, presence.arrived);
}

void Presences::end(std::int64_t id, std::int64_t now) {
    database_.run("UPDATE presences SET departed = $1 WHERE id = $2 AND departed = 0", now, id);
}

}  // namespace caviar::store
