#include "bridge/store/exchange/outcomes.h"

#include "mapping/ical/text.h"

namespace caviar::store {
namespace {

OutcomeEntry outcomeIn(const Rows& row) {
    return {row.integer(1), row.text(2), row.text(3), row.text(4),         row.text(5),
            row.text(6),    row.text(7), row.text(8), row.integer(9) != 0, row.integer(0)};
}

}  // namespace

void Outcomes::add(const OutcomeEntry& entry) {
    database_.run(R"sql(
        INSERT INTO outcomes (time, route, sender, subject, uid, kind, reason, told, unsent)
        VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9))sql",
                  entry.time, entry.route, entry.sender, entry.subject, entry.uid, entry.kind,
                  entry.reason, entry.told, entry.unsent);
}

std::vector<OutcomeEntry> Outcomes::latest(std::int64_t before, std::string_view text,
                                           int most) const {
    return database_
        .query(ByDialect{.sqlite = R"sql(
        SELECT * FROM outcomes WHERE id < $1 AND instr(lower(route || ' ' || sender || ' ' || subject
            || ' ' || uid || ' ' || kind || ' ' || reason || ' ' || told), $2) > 0
        ORDER BY id DESC LIMIT $3)sql",
                         .postgres = R"sql(
        SELECT * FROM outcomes WHERE id < $1 AND strpos(lower(route || ' ' || sender || ' ' || subject
            || ' ' || uid || ' ' || kind || ' ' || reason || ' ' || told), $2) > 0
        ORDER BY id DESC LIMIT $3)sql"},
               before, ical::lower(text), most)
        .all(outcomeIn);
}

std::vector<OutcomeEntry> Outcomes::unsent(int most) const {
    return database_.query("SELECT * FROM outcomes WHERE unsent = 1 ORDER BY id LIMIT $1", most)
        .all(outcomeIn);
}

void Outcomes::markSent(std::int64_t lastId) {
    database_.run("UPDATE outcomes SET unsent = 0 WHERE unsent = 1 AND id <= $1", lastId);
}

void Outcomes::dropOld(std::int64_t before, std::int64_t most) {
    database_.run(
        "DELETE FROM outcomes WHERE time < $1 OR id <= (SELECT max(id) FROM outcomes) - $2", before,
        most);
}

}  // namespace caviar::store
