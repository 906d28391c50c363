#include "bridge/store/events/objects.h"
#include "bridge/store/events/shared_texts.h"
#include "bridge/store/facts.h"

namespace caviar::store {

Record recordIn(const Rows& row) {
    return {ObjectId{row.integer(0)},
            CalendarId{row.integer(1)},
            row.text(2),
            row.text(3),
            row.text(4),
            row.text(5),
            ObjectId{row.integer(6)},
            row.text(7),
            row.text(8),
            row.integer(9),
            row.text(10),
            static_cast<unsigned>(row.integer(11)),
            row.integer(12),
            row.integer(13)};
}

std::optional<Record> Objects::find(CalendarId calendar, std::string_view name) const {
    return database_
        .query("SELECT * FROM objects WHERE calendar = $1 AND name = $2", calendar, name)
        .first(recordIn);
}

std::optional<Record> Objects::find(ObjectId id) const {
    return database_.query("SELECT * FROM objects WHERE id = $1", id).first(recordIn);
}

std::vector<Record> Objects::findAll(const std::vector<ObjectId>& ids) const {
    std::vector<Record> records;
    for (const ObjectId id : ids) {
        if (std::optional<Record> record = find(id)) {
            records.push_back(std::move(*record));
        }
    }
    return records;
}

std::optional<Record> Objects::withUid(CalendarId calendar, std::string_view uid) const {
    return database_.query("SELECT * FROM objects WHERE uid = $1 AND calendar = $2", uid, calendar)
        .first(recordIn);
}

std::vector<Record> Objects::withUid(std::string_view calendarOwner, std::string_view uid) const {
    return database_
        .query(R"sql(
        SELECT objects.* FROM calendars CROSS JOIN objects
        WHERE calendar = calendars.id AND calendars.owner = $1 AND calendars.name <> 'inbox' AND uid = $2)sql",
               calendarOwner, uid)
        .all(recordIn);
}

std::vector<Record> Objects::anywhereWithUid(std::string_view uid) const {
    return database_.query("SELECT * FROM objects WHERE uid = $1", uid).all(recordIn);
}

std::vector<Record> Objects::bookings() const {
    return database_
        .query("SELECT * FROM objects WHERE flags & $1 <> 0 ORDER BY id", Record::Booked)
        .all(recordIn);
}

std::vector<Record> Objects::bookingsOf(std::string_view owner, std::string_view uidPrefix) const {
    static_assert(Record::Booked == 4, "as the index has it");
    return database_
        .query(R"sql(
        SELECT * FROM objects WHERE owner = $1 AND flags & 4 <> 0 AND uid >= $2 AND substr(uid, 1, length($2)) = $2
        ORDER BY uid)sql",
               owner, uidPrefix)
        .all(recordIn);
}

std::vector<Record> Objects::bookingsWithUid(std::string_view uid) const {
    return database_
        .query("SELECT * FROM objects WHERE uid = $1 AND flags & $2 <> 0", uid, Record::Booked)
        .all(recordIn);
}

std::vector<Record> Objects::in(CalendarId calendar, std::int64_t afterRevision) const {
    return database_
        .query("SELECT * FROM objects WHERE calendar = $1 AND revision > $2 ORDER BY revision",
               calendar, afterRevision)
        .all(recordIn);
}

void Objects::forEachIn(CalendarId calendar, const std::function<void(Record)>& visit) const {
    Rows rows =
        database_.scan("SELECT * FROM objects WHERE calendar = $1 ORDER BY revision", calendar);
    while (rows.next()) visit(recordIn(rows));
}

std::vector<std::string> Objects::namesBuried(CalendarId calendar,
                                              std::int64_t afterRevision) const {
    return database_
        .query(ByDialect{.sqlite = R"sql(
        SELECT name FROM tombstones INDEXED BY tombstones_by_revision
        WHERE calendar = $1 AND revision > $2)sql",
                         .postgres = R"sql(
        SELECT name FROM tombstones
        WHERE calendar = $1 AND revision > $2)sql"},
               calendar, afterRevision)
        .all(firstText);
}

std::vector<Record> Objects::withOrigin(ObjectId origin) const {
    return database_.query("SELECT * FROM objects WHERE origin = $1", origin).all(recordIn);
}

/// Only inboxes whose oldest message is stale are searched.
std::vector<Record> Objects::stale(std::int64_t slipsBefore, std::int64_t messagesBefore) const {
    return database_
        .query(R"sql(
        SELECT * FROM objects WHERE audience <> '' AND modified < $1
        UNION ALL
        SELECT objects.* FROM calendars CROSS JOIN objects
        WHERE calendar = calendars.id AND calendars.name = 'inbox' AND modified < $2 AND $2 > (
            SELECT modified FROM objects WHERE calendar = calendars.id ORDER BY revision LIMIT 1))sql",
               slipsBefore, messagesBefore)
        .all(recordIn);
}

/// A name that the viewer can see again is a change, not a removal.
std::vector<Tombstone> Objects::removedFrom(CalendarId calendar, std::int64_t afterRevision,
                                            std::string_view viewer) const {
    return database_
        .query(ByDialect{.sqlite = R"sql(
        SELECT name, max(revision) FROM tombstones AS gone INDEXED BY tombstones_by_revision
        WHERE calendar = $1 AND revision > $2 AND audience IN ('', $3) AND NOT EXISTS (
            SELECT 1 FROM objects WHERE calendar = $1 AND name = gone.name AND audience IN ('', $3))
        GROUP BY name ORDER BY 2)sql",
                         .postgres = R"sql(
        SELECT name, max(revision) FROM tombstones AS gone
        WHERE calendar = $1 AND revision > $2 AND audience IN ('', $3) AND NOT EXISTS (
            SELECT 1 FROM objects WHERE calendar = $1 AND name = gone.name AND audience IN ('', $3))
        GROUP BY name ORDER BY 2)sql"},
               calendar, afterRevision, viewer)
        .all([](const Rows& row) {
            return Tombstone{row.text(0), row.integer(1)};
        });
}

std::string Objects::data(ObjectId id) const {
    return SharedTexts(database_).textOf(id).text;
}

std::string Objects::booking(ObjectId id) const {
    return database_.query("SELECT booking FROM texts WHERE object = $1", id)
        .first(firstText)
        .value_or("");
}

std::optional<std::string> Objects::alarms(ObjectId id, std::string_view person) const {
    return database_.query("SELECT data FROM alarms WHERE object = $1 AND person = $2", id, person)
        .first(firstText);
}

bool Objects::hasAlarms(ObjectId id) const {
    return database_.query("SELECT 1 FROM alarms WHERE object = $1", id).next();
}

void Objects::dependOnUid(const std::string& uid) {
    database_.dependOn({"UID " + uid});
}

ObjectId Objects::nextId() const {
    return ObjectId{database_.newObjectId()};
}

void Objects::write(Record& record) {
    dependOnUid(record.uid);
    if (!record.exists()) record.id = nextId();
    Calendars(database_).advance(record.calendar);
    const auto origin = record.origin == ObjectId::None
                            ? std::nullopt
                            : std::optional(static_cast<std::int64_t>(record.origin));
    database_.run(R"sql(
        INSERT INTO objects VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13,
            (SELECT revision FROM calendars WHERE id = $2))
        ON CONFLICT (id) DO UPDATE SET
            calendar = $2, name = $3, uid = $4, kind = $5, owner = $6, origin = $7, audience = $8,
            tag = $9, echo = $10, schedule_tag = $11, flags = $12, modified = $13,
            revision = excluded.revision)sql",
                  record.id, record.calendar, record.name, record.uid, record.kind, record.owner,
                  origin, record.audience, record.tag, record.etagBumps, record.scheduleTag,
                  record.flags, record.modified);
}

void Objects::writeText(ObjectId id, std::string_view data, std::string_view booking) {
    database_.run(
        R"sql(
        INSERT INTO texts VALUES ($1, $2, $3)
        ON CONFLICT (object) DO UPDATE SET data = $2, booking = $3)sql",
        id, data, booking);
}

void Objects::writeAlarms(ObjectId id, std::string_view person, std::string_view data) {
    database_.run("DELETE FROM alarms WHERE object = $1 AND person = $2", id, person);
    if (!data.empty()) database_.run("INSERT INTO alarms VALUES ($1, $2, $3)", id, person, data);
}

void Objects::bury(const Record& record) {
    dependOnUid(record.uid);
    Calendars(database_).advance(record.calendar);
    database_.run(
        R"sql(
        INSERT INTO tombstones VALUES ($1, $2, $3, (SELECT revision FROM calendars WHERE id = $1))
        ON CONFLICT (calendar, name, audience) DO UPDATE SET revision = excluded.revision)sql",
        record.calendar, record.name, record.audience);
}

void Objects::remove(const Record& record) {
    bury(record);
    SharedTexts(database_).release(record.id);
    database_.run("DELETE FROM objects WHERE id = $1", record.id);
    // A client may know the object by its number, so that is not used again.
    if (nextId() <= record.id) {
        Facts(database_).set("last object", std::to_string(static_cast<std::int64_t>(record.id)));
    }
}

}  // namespace caviar::store
