#include "bridge/store/events/sql_ledger.h"

#include "bridge/store/events/times_text.h"
#include "bridge/store/schema.h"

namespace caviar::store {
namespace {

// A search by time reads one short range of the index for each tier, so `tiers` must be the outer
// loop. In SQLite, CROSS JOIN fixes that order. PostgreSQL would turn a join round and read a
// resource's whole history, which it cannot do to a subquery that has an OFFSET.
constexpr ByDialect listedByResource{.sqlite = R"sql(
    SELECT resource, holder, begins, ends FROM tiers CROSS JOIN holds USING (tier)
    WHERE part = $1 AND resource = $2 AND begins > $3 - longest AND begins < $4 AND ends > $3)sql",
                                     .postgres = R"sql(
    SELECT found.* FROM tiers, LATERAL (
        SELECT resource, holder, begins, ends FROM holds WHERE tier = tiers.tier AND part = $1
        AND resource = $2 AND begins > $3 - longest AND begins < $4 AND ends > $3 OFFSET 0) AS found)sql"};
constexpr ByDialect listedByUser{.sqlite = R"sql(
    SELECT resource, holder, begins, ends FROM tiers CROSS JOIN holds INDEXED BY holds_by_holder USING (tier)
    WHERE part = $1 AND part < 16 AND holder = $2 AND begins > $3 - longest AND begins < $4 AND ends > $3)sql",
                                 .postgres = R"sql(
    SELECT found.* FROM tiers, LATERAL (
        SELECT resource, holder, begins, ends FROM holds WHERE tier = tiers.tier AND part = $1 AND part < 16
        AND holder = $2 AND begins > $3 - longest AND begins < $4 AND ends > $3 OFFSET 0) AS found)sql"};
constexpr const char* endlessByResource =
    "SELECT resource, holder, rule, exceptions FROM endless_holds WHERE part = $1 AND resource = "
    "$2";
constexpr const char* endlessByUser =
    "SELECT resource, holder, rule, exceptions FROM endless_holds WHERE part = $1 AND holder = $2";
constexpr const char* resourcesAfter = R"sql(
    SELECT * FROM (
        SELECT DISTINCT resource FROM holds WHERE part = $1 AND resource > $2 ORDER BY 1 LIMIT $3) AS listed UNION
    SELECT resource FROM endless_holds WHERE part = $1 AND resource > $2 ORDER BY 1 LIMIT $3)sql";
constexpr const char* usersAfter = R"sql(
    SELECT * FROM (
        SELECT DISTINCT holder FROM holds WHERE part = $1 AND part < 16 AND holder > $2 ORDER BY 1 LIMIT $3) AS listed UNION
    SELECT holder FROM endless_holds WHERE part = $1 AND holder > $2 ORDER BY 1 LIMIT $3)sql";

}  // namespace

std::vector<core::Hold> SqlLedger::find(core::Part part, core::Side side, const std::string& key,
                                        const core::Intervals& spans) const {
    const bool byResource = side == core::Side::Resource;
    std::vector<core::Hold> found;
    const char* endless = byResource ? endlessByResource : endlessByUser;
    database_.readAhead([&] { database_.query(endless, part, key); });
    core::Tick searched = INT64_MIN;
    // One search through the weeks of a series costs less than one for each of its dates.
    for (const core::Interval span : spans.clusters(core::always.end)) {
        for (Rows rows = database_.query(byResource ? listedByResource : listedByUser, part, key,
                                         span.begin, span.end);
             rows.next();) {
            const core::Interval held{rows.integer(2), rows.integer(3)};
            if (held.begin < searched) continue;  // It met the last span too.
            if (spans.meets(held)) found.push_back({rows.text(0), rows.text(1), held, {}});
        }
        searched = span.end;
    }
    for (Rows rows = database_.query(endless, part, key); rows.next();) {
        found.push_back({rows.text(0),
                         rows.text(1),
                         {},
                         core::Series{readRule_(rows.view(2)), intervalsFromText(rows.view(3))}});
    }
    return found;
}

std::vector<std::string> SqlLedger::keys(core::Part part, core::Side side, const std::string& after,
                                         std::size_t most) const {
    return database_
        .query(side == core::Side::Resource ? resourcesAfter : usersAfter, part, after, most)
        .all(firstText);
}

bool SqlLedger::isRoomTaken(std::string_view room, core::Interval span,
                            std::string_view apartFrom) const {
    return database_
        .query(ByDialect{.sqlite = R"sql(
        SELECT 1 FROM tiers CROSS JOIN holds USING (tier) WHERE part = $1 AND resource = $2
        AND begins > $3 - longest AND begins < $4 AND ends > $3 AND holder <> $5 LIMIT 1)sql",
                         .postgres = R"sql(
        SELECT found.* FROM tiers, LATERAL (
            SELECT 1 FROM holds WHERE tier = tiers.tier AND part = $1 AND resource = $2
            AND begins > $3 - longest AND begins < $4 AND ends > $3 AND holder <> $5 LIMIT 1 OFFSET 0) AS found)sql"},
               core::Part::ConferenceRooms, room, span.begin, span.end, apartFrom)
        .next();
}

void SqlLedger::insert(core::Part part, const core::Hold& hold) {
    if (hold.series) {
        database_.run("INSERT INTO endless_holds VALUES ($1, $2, $3, $4, $5)", part, hold.resource,
                      hold.user, hold.series->rule->text(), toText(hold.series->except));
    } else {
        database_.run("INSERT INTO holds VALUES ($1, $2, $3, $4, $5, $6)", part, hold.resource,
                      tierOf(hold.span.end - hold.span.begin), hold.span.begin, hold.span.end,
                      hold.user);
    }
}

void SqlLedger::erase(core::Part part, const core::Hold& hold) {
    if (hold.series) {
        database_.run(
            "DELETE FROM endless_holds WHERE part = $1 AND resource = $2 AND holder = $3 AND rule "
            "= $4",
            part, hold.resource, hold.user, hold.series->rule->text());
    } else {
        database_.run(
            R"sql(
        DELETE FROM holds
        WHERE part = $1 AND resource = $2 AND tier = $3 AND begins = $4 AND ends = $5 AND holder = $6)sql",
            part, hold.resource, tierOf(hold.span.end - hold.span.begin), hold.span.begin,
            hold.span.end, hold.user);
    }
}

}  // namespace caviar::store
