#include "bridge/store/site_tables.h"

#include "bridge/store/random.h"

namespace caviar::store {

std::optional<std::string> Facts::get(std::string_view name) const {
    return database_.query("SELECT value FROM facts WHERE name = ?", name).first(firstText);
}

void Facts::set(std::string_view name, std::string_view value) {
    if (get(name) != value) {
        database_.run("INSERT INTO facts VALUES (?1, ?2) ON CONFLICT DO UPDATE SET value = ?2",
                      name, value);
    }
}

bool Chores::isDone(std::string_view name) const {
    return database_.query("SELECT 1 FROM chores WHERE name = ?", name).next();
}

bool Chores::claim(std::string_view name, std::int64_t until) {
    const bool first = !isDone(name);
    database_.run(
        "INSERT INTO chores VALUES (?1, ?2) ON CONFLICT DO UPDATE SET until = max(until, ?2)", name,
        until);
    return first;
}

void Chores::forgetOld(std::int64_t now) {
    database_.run("DELETE FROM chores WHERE until < ?", now);
}

std::string Links::tokenFor(std::string_view kind, std::string_view subject, bool rotate) {
    if (rotate) database_.run("DELETE FROM links WHERE subject = ? AND kind = ?", subject, kind);
    database_.run("INSERT INTO links VALUES (?, ?, ?) ON CONFLICT DO NOTHING", randomHex(20), kind,
                  subject);
    return database_.query("SELECT token FROM links WHERE subject = ? AND kind = ?", subject, kind)
        .first(firstText)
        .value();
}

std::optional<std::string> Links::subjectOf(std::string_view kind, std::string_view token) const {
    return database_.query("SELECT subject FROM links WHERE token = ? AND kind = ?", token, kind)
        .first(firstText);
}

void Links::revokeAll(std::string_view subject) {
    database_.run("DELETE FROM links WHERE subject = ?", subject);
}

void Removals::add(std::string_view owner, std::string_view uid, const Removal& removal) {
    database_.run("INSERT INTO removals VALUES (?, ?, ?, ?, ?, ?)", owner, uid, removal.visitor,
                  removal.dates.begin, removal.dates.end, removal.token);
}

std::vector<Removal> Removals::of(std::string_view owner, std::string_view uid) const {
    return database_
        .query("SELECT visitor, begins, ends, token FROM removals WHERE uid = ? AND owner = ?", uid,
               owner)
        .all([](const Rows& row) {
            return Removal{row.text(0), {row.integer(1), row.integer(2)}, row.text(3)};
        });
}

void Journal::add(const JournalEntry& entry) {
    database_.run(
        "INSERT INTO journal (time, actor, operation, uid, detail) VALUES (?, ?, ?, ?, ?)",
        entry.time, entry.actor, entry.operation, entry.uid, entry.detail);
}

void Journal::forEach(const std::optional<std::string>& uid,
                      const std::function<void(const JournalEntry&)>& visit) const {
    Rows rows = database_.query(
        "SELECT time, actor, operation, uid, detail FROM journal WHERE ? OR uid = ? ORDER BY id",
        !uid, uid.value_or(""));
    while (rows.next()) {
        visit({rows.integer(0), rows.text(1), rows.text(2), rows.text(3), rows.text(4)});
    }
}

}  // namespace caviar::store
