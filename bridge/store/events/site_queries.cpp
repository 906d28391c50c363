#include "bridge/store/events/site_queries.h"

#include <algorithm>
#include <optional>

#include "core/ledger.h"

namespace caviar::store {
namespace {

// See sql_ledger.cpp for why the two dialects differ.
constexpr ByDialect listedByRole{.sqlite = R"sql(
    SELECT min(begins), object FROM calendars CROSS JOIN tiers CROSS JOIN occurrences USING (tier)
    WHERE role = $1 AND calendar = calendars.id AND begins > $2 - longest AND begins < $3 AND ends > $2
    GROUP BY object)sql",
                                 .postgres = R"sql(
    SELECT min(begins), object FROM calendars, tiers, LATERAL (
        SELECT begins, object FROM occurrences WHERE tier = tiers.tier AND calendar = calendars.id
        AND begins > $2 - longest AND begins < $3 AND ends > $2 OFFSET 0) AS found
    WHERE role = $1 GROUP BY object)sql"};
constexpr const char* endlessByRole = R"sql(
    SELECT rule, object FROM calendars CROSS JOIN repetitions
    WHERE role = $1 AND calendar = calendars.id)sql";
constexpr ByDialect roomsWithNotes{.sqlite = R"sql(
    SELECT owner FROM calendars WHERE role = $1 AND EXISTS (
        SELECT 1 FROM tiers CROSS JOIN holds USING (tier) WHERE part = $2 AND resource = owner
        AND begins > $3 - longest AND begins < $4 AND ends > $3 AND holder <> '')
    UNION SELECT resource FROM endless_holds WHERE part = $2 AND holder > '')sql",
                                   .postgres = R"sql(
    SELECT owner FROM calendars, tiers, LATERAL (
        SELECT 1 FROM holds WHERE tier = tiers.tier AND part = $2 AND resource = owner
        AND begins > $3 - longest AND begins < $4 AND ends > $3 AND holder <> '' LIMIT 1) AS found
    WHERE role = $1
    UNION SELECT resource FROM endless_holds WHERE part = $2 AND holder > '')sql"};

/// Looks only at the first days, which is enough to tell a daily or weekly series' first start.
std::optional<core::Tick> earliestStartIn(const core::Rule& rule, core::Interval span) {
    if (rule.start() >= span.end) return {};
    const core::Tick begin = std::max(span.begin, rule.start());
    const core::Tick searched = std::min(span.end, begin + 8 * core::oneDay);
    const core::Intervals first = rule.meeting({begin, searched});
    if (!first.empty()) return first.front().begin;
    return searched < span.end ? std::optional(searched) : std::nullopt;
}

}  // namespace

std::vector<Upcoming> upcomingFor(Database& database, mapping::Role role, core::Interval span,
                                  const mapping::SiteZone& zone) {
    std::vector<Upcoming> found =
        database.query(listedByRole, nameOf(role), span.begin, span.end).all([](const Rows& row) {
            return Upcoming{row.integer(0), ObjectId{row.integer(1)}};
        });
    for (Rows rows = database.query(endlessByRole, nameOf(role)); rows.next();) {
        if (const auto start = earliestStartIn(*zone.readRule(rows.view(0)), span)) {
            found.push_back({*start, ObjectId{rows.integer(1)}});
        }
    }
    return found;
}

std::set<std::string> roomsWithEquipment(Database& database, core::Interval span) {
    const std::vector<std::string> rooms =
        database
            .query(roomsWithNotes, nameOf(mapping::Role::Conference), core::Part::SessionNotes,
                   span.begin, span.end)
            .all(firstText);
    return {rooms.begin(), rooms.end()};
}

std::map<std::string, std::int64_t, std::less<>> revisionsOfResources(Database& database) {
    std::map<std::string, std::int64_t, std::less<>> revisions;
    for (Rows rows =
             database.query("SELECT owner, revision FROM calendars WHERE role NOT IN ($1, $2)",
                            nameOf(mapping::Role::Colleague), nameOf(mapping::Role::Visitor));
         rows.next();) {
        revisions[rows.text(0)] += rows.integer(1);
    }
    return revisions;
}

}  // namespace caviar::store
