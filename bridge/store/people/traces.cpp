#include "bridge/store/people/traces.h"

#include <algorithm>
#include <array>
#include <utility>

#include "bridge/store/events/shared_texts.h"
#include "mapping/scheduling/shared_lines.h"

namespace caviar::store {

std::vector<ObjectId> Traces::objectsWhere(const Test& test) const {
    std::vector<ObjectId> found = SharedTexts(database_).objectsWhere(test);
    for (Rows rows = database_.scan("SELECT object, data, booking FROM texts"); rows.next();) {
        if (test(rows.view(1)) || test(rows.view(2))) found.push_back(ObjectId{rows.integer(0)});
    }
    std::sort(found.begin(), found.end());
    return found;
}

std::string Traces::storedFor(ObjectId object) const {
    const SharedTexts texts(database_);
    if (const std::optional<CopyParts> parts = texts.partsOf(object)) {
        return texts.text(parts->outline) + texts.text(parts->lines) + parts->own;
    }
    const Objects objects(database_);
    return objects.data(object) + objects.booking(object);
}

std::vector<ObjectId> Traces::bookingsOver(core::Tick time) const {
    return database_
        .query(R"sql(
        SELECT id FROM objects WHERE flags & 4 <> 0
        AND NOT EXISTS (SELECT 1 FROM occurrences WHERE object = id AND ends > $1)
        AND NOT EXISTS (SELECT 1 FROM repetitions WHERE object = id) ORDER BY id)sql",
               time)
        .all([](const Rows& row) { return ObjectId{row.integer(0)}; });
}

void Traces::renameVisitor(const std::string& address, const std::string& alias) {
    database_.dependOnEverything();
    for (const char* sql :
         {"UPDATE holds SET holder = $2 WHERE part IN (3, 4, 5) AND part < 16 AND holder = $1",
          "UPDATE holds SET resource = $2 WHERE part = 17 AND resource = $1",
          "UPDATE endless_holds SET holder = $2 WHERE part IN (3, 4, 5) AND holder = $1",
          "UPDATE endless_holds SET resource = $2 WHERE part = 17 AND resource = $1",
          "UPDATE calendars SET owner = $2 WHERE owner = $1",
          "UPDATE removals SET visitor = $2 WHERE visitor = $1",
          "UPDATE journal SET actor = $2 WHERE actor = $1",
          R"sql(
        UPDATE journal SET detail = trim(replace(' ' || detail || ',', ' ' || $1 || ',', ' ' || $2 || ','), ' ,')
        WHERE replace(detail, $1, '') <> detail)sql"}) {
        database_.run(sql, address, alias);
    }
    for (const char* sql :
         {"DELETE FROM links WHERE subject = $1", "DELETE FROM presences WHERE address = $1",
          "DELETE FROM chores WHERE name = 'welcome ' || $1",
          "DELETE FROM invitations WHERE address = $1",
          "DELETE FROM letters WHERE recipient = $1"}) {
        database_.run(sql, address);
    }
}

std::set<std::string> Traces::threadsWhere(const Test& test) const {
    std::set<std::string> uids;
    for (Rows rows = database_.scan("SELECT uid, text FROM threads"); rows.next();) {
        if (test(rows.view(1))) uids.insert(rows.text(0));
    }
    return uids;
}

void Traces::rewriteCorrespondence(std::string_view uid, const Rewrite& calendar) {
    const auto triple = [](const Rows& row) {
        return std::array{row.text(0), row.text(1), row.text(2)};
    };
    for (const auto& [organizer, own, text] :
         database_
             .query("SELECT organizer, uid, text FROM threads WHERE uid = $1 OR twin = $1", uid)
             .all(triple)) {
        database_.run("UPDATE threads SET text = $1 WHERE organizer = $2 AND uid = $3",
                      calendar(text), organizer, own);
    }
    for (const auto& [organizer, address, text] :
         database_.query("SELECT organizer, address, sent FROM invitations WHERE uid = $1", uid)
             .all(triple)) {
        database_.run(
            "UPDATE invitations SET sent = $1 WHERE organizer = $2 AND uid = $3 AND address = $4",
            calendar(text), organizer, uid, address);
    }
}

void Traces::dropCorrespondence(std::string_view uid) {
    database_.run("DELETE FROM threads WHERE uid = $1 OR twin = $1", uid);
    database_.run("DELETE FROM invitations WHERE uid = $1", uid);
    database_.run("DELETE FROM forgotten WHERE uid = $1", uid);
}

void Traces::rewriteMailQueue(const Rewrite& plain, const Rewrite& calendar) {
    const auto read = [](const Rows& row) {
        return std::tuple(row.integer(0), row.text(1), row.text(2), row.text(3));
    };
    for (const auto& [id, subject, text, itip] :
         database_.query("SELECT id, subject, text, calendar FROM letters").all(read)) {
        database_.run("UPDATE letters SET subject = $1, text = $2, calendar = $3 WHERE id = $4",
                      plain(subject), plain(text), calendar(mapping::unpacked(itip)), id);
    }
}

void Traces::rewriteOutcomes(const Rewrite& plain) {
    const auto read = [](const Rows& row) {
        return std::pair(row.integer(0),
                         std::array{row.text(1), row.text(2), row.text(3), row.text(4)});
    };
    for (const auto& [id, old] :
         database_.query("SELECT id, sender, subject, reason, told FROM outcomes").all(read)) {
        const std::array now{plain(old[0]), plain(old[1]), plain(old[2]), plain(old[3])};
        if (now == old) continue;
        database_.run(
            "UPDATE outcomes SET sender = $1, subject = $2, reason = $3, told = $4 WHERE id = $5",
            now[0], now[1], now[2], now[3], id);
    }
}

void Traces::dropRecordsBefore(core::Tick time) {
    for (const char* sql :
         {"DELETE FROM journal WHERE time < $1", "DELETE FROM letters WHERE queued < $1",
          "DELETE FROM presences WHERE arrived < $1 AND departed <> 0",
          "DELETE FROM removals WHERE ends < $1"}) {
        database_.run(sql, time);
    }
}

}  // namespace caviar::store
