#include "bridge/store/events/occurrences.h"

#include "bridge/store/schema.h"
#include "mapping/ical/text_cache.h"
#include "mapping/model/site_zone.h"

namespace caviar::store {
namespace {

using mapping::tickOf;

ical::BusyTime busyTimeIn(const Rows& row) {
    return {mapping::periodOf({row.integer(0), row.integer(1)}),
            static_cast<ical::Busy>(row.integer(2))};
}

bool hasInstanceIn(std::string_view rule, ical::Period range) {
    static ical::TextCache<ical::Repetition> cache(20'000, std::size_t{8} << 20U);
    bool found = false;
    cache
        .get(rule,
             [&] { return std::make_shared<ical::Repetition>(ical::Repetition::fromText(rule)); })
        ->forEach(range, [&](ical::Instant /*id*/, ical::Period /*period*/) {
            found = true;
            return false;
        });
    return found;
}

}  // namespace

/// An edit to a long series mostly leaves its times alone, and reading rows is cheaper than writing
/// them again. For a short one the extra query costs more than it saves.
Timetable Occurrences::eraseAllBut(const Record& record, const Timetable& wanted) {
    constexpr std::size_t mostRewritten = 100;
    if (wanted.listed.size() <= mostRewritten) {
        database_.run("DELETE FROM occurrences WHERE object = $1", record.id);
        return {};
    }
    database_.run("DELETE FROM occurrences WHERE object = $1 AND +calendar <> $2", record.id,
                  record.calendar);
    Timetable stored = of(record);
    for (const auto& [period, busy] : stored.listed) {
        if (wanted.listed.contains({period, busy})) continue;
        database_.run(R"sql(
            DELETE FROM occurrences
            WHERE calendar = $1 AND tier = $2 AND begins = $3 AND ends = $4 AND object = $5 AND busy = $6)sql",
                      record.calendar, tierOf((period.end - period.begin).count()),
                      tickOf(period.begin), tickOf(period.end), record.id, busy);
    }
    return stored;
}

void Occurrences::write(const Record& record, const Timetable& timetable) {
    const Timetable kept = eraseAllBut(record, timetable);
    database_.run("DELETE FROM repetitions WHERE object = $1", record.id);
    for (const auto& [period, busy] : timetable.listed) {
        if (kept.listed.contains({period, busy})) continue;
        database_.run("INSERT INTO occurrences VALUES ($1, $2, $3, $4, $5, $6)", record.calendar,
                      tierOf((period.end - period.begin).count()), tickOf(period.begin),
                      tickOf(period.end), record.id, busy);
    }
    for (const std::string& rule : timetable.rules) {
        database_.run("INSERT INTO repetitions VALUES ($1, $2, $3)", record.id, record.calendar,
                      rule);
    }
}

Timetable Occurrences::of(const Record& record) const {
    Timetable timetable;
    for (Rows rows = database_.query(
             "SELECT begins, ends, busy FROM occurrences WHERE object = $1 AND +calendar = $2",
             record.id, record.calendar);
         rows.next();) {
        const ical::BusyTime time = busyTimeIn(rows);
        timetable.listed.emplace(time.period, time.type);
    }
    for (Rows rows =
             database_.query("SELECT rule FROM repetitions WHERE object = $1 AND +calendar = $2",
                             record.id, record.calendar);
         rows.next();) {
        timetable.rules.insert(rows.text(0));
    }
    return timetable;
}

std::vector<Record> Occurrences::eventsIn(CalendarId calendar, ical::Period range, ObjectId after,
                                          std::int64_t most) const {
    return database_
        .query(ByDialect{.sqlite = R"sql(
        SELECT * FROM objects WHERE id IN (
            SELECT object FROM tiers CROSS JOIN occurrences USING (tier)
            WHERE calendar = $1 AND begins > $2 - longest AND begins < $3 AND (ends > $2 OR begins = $2)
            AND +object > $4)
        ORDER BY id LIMIT $5)sql",
                         .postgres = R"sql(
        SELECT * FROM objects WHERE id IN (SELECT found.* FROM tiers, LATERAL (
            SELECT object FROM occurrences WHERE tier = tiers.tier AND calendar = $1
            AND begins > $2 - longest AND begins < $3 AND (ends > $2 OR begins = $2) OFFSET 0) AS found
            WHERE object > $4)
        ORDER BY id LIMIT $5)sql"},
               calendar, tickOf(range.begin), tickOf(range.end), after, most)
        .all(recordIn);
}

std::vector<ical::BusyTime> Occurrences::busyIn(CalendarId calendar, ical::Period range) const {
    return database_
        .query(ByDialect{.sqlite = R"sql(
        SELECT begins, ends, busy FROM tiers CROSS JOIN occurrences USING (tier)
        WHERE calendar = $1 AND begins > $2 - longest AND begins < $3 AND ends > $2 AND busy <> 0)sql",
                         .postgres = R"sql(
        SELECT found.* FROM tiers, LATERAL (
            SELECT begins, ends, busy FROM occurrences WHERE tier = tiers.tier AND calendar = $1
            AND begins > $2 - longest AND begins < $3 AND ends > $2 AND busy <> 0 OFFSET 0) AS found)sql"},
               calendar, tickOf(range.begin), tickOf(range.end))
        .all(busyTimeIn);
}

std::vector<Record> Occurrences::endlessIn(CalendarId calendar, ical::Period range) const {
    std::set<ObjectId> ids;
    for (Rows rows =
             database_.query("SELECT object, rule FROM repetitions WHERE calendar = $1", calendar);
         rows.next();) {
        if (hasInstanceIn(rows.view(1), range)) ids.insert(ObjectId{rows.integer(0)});
    }
    std::vector<Record> found;
    for (const ObjectId id : ids) {
        if (std::optional<Record> record = Objects(database_).find(id)) {
            found.push_back(std::move(*record));
        }
    }
    return found;
}

std::vector<Record> Occurrences::allIn(CalendarId calendar, ical::Period range) const {
    std::vector<Record> found = eventsIn(calendar, range);
    for (Record& each : endlessIn(calendar, range)) found.push_back(std::move(each));
    return found;
}

std::vector<IndexEntry> Occurrences::ofOwner(CalendarId calendar, ical::Period range,
                                             std::string_view owner, ObjectId apartFrom) const {
    return database_
        .query(ByDialect{.sqlite = R"sql(
        SELECT id, begins, ends, '' FROM tiers CROSS JOIN occurrences USING (tier) CROSS JOIN objects ON id = object
        WHERE occurrences.calendar = $1 AND begins > $2 - longest AND begins < $3 AND ends > $2
        AND $4 IN (owner, '') AND audience = '' AND coalesce(origin, id) <> $5 UNION ALL
        SELECT id, 0, 0, rule FROM repetitions CROSS JOIN objects ON id = object WHERE repetitions.calendar = $1
        AND $4 IN (owner, '') AND audience = '' AND coalesce(origin, id) <> $5)sql",
                         .postgres = R"sql(
        SELECT found.* FROM (
            SELECT listed.*, '' FROM tiers, LATERAL (
                SELECT object, begins, ends FROM occurrences WHERE tier = tiers.tier AND calendar = $1
                AND begins > $2 - longest AND begins < $3 AND ends > $2 OFFSET 0) AS listed UNION ALL
            SELECT object, 0, 0, rule FROM repetitions WHERE calendar = $1) AS found, LATERAL (
                SELECT 1 FROM objects WHERE id = found.object
                AND $4 IN (owner, '') AND audience = '' AND coalesce(origin, id) <> $5 OFFSET 0) AS owned)sql"},
               calendar, tickOf(range.begin), tickOf(range.end), owner, apartFrom)
        .all([](const Rows& row) {
            return IndexEntry{
                ObjectId{row.integer(0)}, {row.integer(1), row.integer(2)}, row.text(3)};
        });
}

std::vector<Record> Occurrences::bookingsAfter(std::string_view owner, ical::Instant time) const {
    return database_
        .query(R"sql(
        SELECT * FROM objects WHERE owner = $1 AND flags & 4 <> 0 AND (
            EXISTS (SELECT 1 FROM occurrences WHERE object = id AND ends > $2) OR
            EXISTS (SELECT 1 FROM repetitions WHERE object = id)))sql",
               owner, tickOf(time))
        .all(recordIn);
}

std::optional<core::Tick> Occurrences::lastEnd(CalendarId calendar) const {
    if (database_.query("SELECT 1 FROM repetitions WHERE calendar = $1", calendar).next()) {
        return core::always.end;
    }
    return database_
        .query("SELECT ends FROM occurrences WHERE calendar = $1 ORDER BY ends DESC LIMIT 1",
               calendar)
        .first(firstInteger);
}

}  // namespace caviar::store
