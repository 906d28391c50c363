#include "bridge/store/journal.h"

#include "mapping/ical/text.h"

namespace caviar::store {
namespace {

JournalEntry entryIn(const Rows& row) {
    return {row.integer(1), row.text(2), row.text(3), row.text(4), row.text(5), row.integer(0)};
}

}  // namespace

void Journal::add(const JournalEntry& entry) {
    database_.run(
        "INSERT INTO journal (time, actor, operation, uid, detail) VALUES ($1, $2, $3, $4, $5)",
        entry.time, entry.actor, entry.operation, entry.uid, entry.detail);
}

void Journal::forEach(const std::optional<std::string>& uid,
                      const std::function<void(const JournalEntry&)>& visit) const {
    Rows rows = database_.scan("SELECT * FROM journal WHERE $1 = 1 OR uid = $2 ORDER BY id", !uid,
                               uid.value_or(""));
    while (rows.next()) visit(entryIn(rows));
}

std::vector<JournalEntry> Journal::latest(std::int64_t before, std::string_view text,
                                          int most) const {
    return database_
        .query(ByDialect{.sqlite = R"sql(
        SELECT * FROM journal WHERE id < $1 AND instr(lower(actor || ' ' || operation || ' ' || uid || ' ' || detail), $2) > 0
        ORDER BY id DESC LIMIT $3)sql",
                         .postgres = R"sql(
        SELECT * FROM journal WHERE id < $1 AND strpos(lower(actor || ' ' || operation || ' ' || uid || ' ' || detail), $2) > 0
        ORDER BY id DESC LIMIT $3)sql"},
               before, ical::lower(text), most)
        .all(entryIn);
}

}  // namespace caviar::store
