#include "bridge/store/people/removals.h"

namespace caviar::store {

void Removals::add(std::string_view owner, std::string_view uid, const Removal& removal) {
    database_.run("INSERT INTO removals VALUES ($1, $2, $3, $4, $5, $6)", owner, uid,
                  removal.visitor, removal.dates.begin, removal.dates.end, removal.token);
}

std::vector<Removal> Removals::of(std::string_view owner, std::string_view uid) const {
    return database_
        .query("SELECT visitor, begins, ends, token FROM removals WHERE uid = $1 AND owner = $2",
               uid, owner)
        .all([](const Rows& row) {
            return Removal{row.text(0), {row.integer(1), row.integer(2)}, row.text(3)};
        });
}

}  // namespace caviar::store
