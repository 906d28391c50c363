#include "bridge/store/site_tables.h"

#include "bridge/store/random.h"
#include "mapping/ical/text.h"

namespace caviar::store {
namespace {

Link linkIn(const Rows& row) {
    return {row.text(0), row.text(1), row.text(2), row.integer(3)};
}

JournalEntry entryIn(const Rows& row) {
    return {row.integer(1), row.text(2), row.text(3), row.text(4), row.text(5), row.integer(0)};
}

}  // namespace

std::optional<std::string> Facts::get(std::string_view name) const {
    return database_.query("SELECT value FROM facts WHERE name = $1", name).first(firstText);
}

void Facts::set(std::string_view name, std::string_view value) {
    if (get(name) != value) {
        database_.run(
            "INSERT INTO facts VALUES ($1, $2) ON CONFLICT (name) DO UPDATE SET value = $2", name,
            value);
    }
}

bool DoneTasks::isDone(std::string_view name) const {
    return database_.query("SELECT 1 FROM chores WHERE name = $1", name).next();
}

bool DoneTasks::markDone(std::string_view name, std::int64_t until) {
    const bool first = !isDone(name);
    database_.run(R"sql(
        INSERT INTO chores VALUES ($1, $2)
        ON CONFLICT (name) DO UPDATE SET until = $2 WHERE chores.until < $2)sql",
                  name, until);
    return first;
}

void DoneTasks::forgetOld(std::int64_t now) {
    database_.run("DELETE FROM chores WHERE until < $1", now);
}

std::optional<Link> Links::find(std::string_view token) const {
    return database_.query("SELECT * FROM links WHERE token = $1", token).first(linkIn);
}

std::optional<Link> Links::find(std::string_view kind, std::string_view subject) const {
    return database_.query("SELECT * FROM links WHERE subject = $1 AND kind = $2", subject, kind)
        .first(linkIn);
}

std::vector<Link> Links::all() const {
    return database_.query("SELECT * FROM links ORDER BY kind, subject").all(linkIn);
}

std::string Links::tokenFor(std::string_view kind, std::string_view subject, std::int64_t now) {
    database_.run("INSERT INTO links VALUES ($1, $2, $3, $4) ON CONFLICT DO NOTHING", randomHex(20),
                  kind, subject, now);
    return find(kind, subject).value().token;
}

void Links::revoke(std::string_view kind, std::string_view subject) {
    database_.run("DELETE FROM links WHERE subject = $1 AND kind = $2", subject, kind);
}

void Links::revokeAll(std::string_view subject) {
    database_.run("DELETE FROM links WHERE subject = $1", subject);
}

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
