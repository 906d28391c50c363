#include "bridge/store/events/copies.h"

namespace caviar::store {

std::vector<StoredCopy> copiesOf(Database& database, ObjectId event) {
    constexpr int afterRecord = 14;
    const auto read = [](const Rows& row) {
        return StoredCopy{
            {},
            recordIn(row),
            row.isNull(afterRecord) ? std::nullopt : std::optional(partsIn(row, afterRecord))};
    };
    std::vector<StoredCopy> copies = database
                                         .query(R"sql(
        SELECT objects.*, outline, lines, own FROM objects LEFT JOIN copy_parts ON object = id
        WHERE origin = $1 AND audience = '')sql",
                                                event)
                                         .all(read);
    for (const StoredCopy& each : copies) {
        database.readAhead([&] { Calendars(database).get(each.record.calendar); });
    }
    for (StoredCopy& each : copies) each.calendar = Calendars(database).get(each.record.calendar);
    return copies;
}

void indexLike(Database& database, const Record& copy, const Record& model) {
    database.run(R"sql(
        DELETE FROM occurrences AS own WHERE object = $1 AND (calendar <> $2 OR NOT EXISTS (
            SELECT 1 FROM occurrences WHERE calendar = $4 AND tier = own.tier AND begins = own.begins
            AND ends = own.ends AND object = $3 AND busy = own.busy)))sql",
                 copy.id, copy.calendar, model.id, model.calendar);
    database.run(R"sql(
        INSERT INTO occurrences SELECT CAST($2 AS BIGINT), tier, begins, ends, CAST($1 AS BIGINT), busy
        FROM occurrences WHERE object = $3 ON CONFLICT DO NOTHING)sql",
                 copy.id, copy.calendar, model.id);
    database.run("DELETE FROM repetitions WHERE object = $1", copy.id);
    database.run(R"sql(
        INSERT INTO repetitions SELECT CAST($1 AS BIGINT), CAST($2 AS BIGINT), rule
        FROM repetitions WHERE object = $3)sql",
                 copy.id, copy.calendar, model.id);
}

}  // namespace caviar::store
