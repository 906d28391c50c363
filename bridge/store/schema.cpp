#include "bridge/store/schema.h"

#include <fmt/core.h>

#include <array>

namespace caviar::store {
namespace {

/// One script for each format version. A released one is never edited: add another.
constexpr std::array<Migration, 6> scripts{{{R"sql(
CREATE TABLE facts (name TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID;

CREATE TABLE tiers (tier INTEGER PRIMARY KEY, longest INTEGER NOT NULL);
INSERT INTO tiers VALUES (0, 86400), (1, 2764800), (2, 4398046511104);

-- A removed user has no password. The row stays, as the owner of their data.
CREATE TABLE users (
    name TEXT PRIMARY KEY,
    email TEXT NOT NULL,
    full_name TEXT NOT NULL,
    roles INTEGER NOT NULL,
    password TEXT
) WITHOUT ROWID;
CREATE UNIQUE INDEX users_by_email ON users (email) WHERE password IS NOT NULL;

CREATE TABLE shares (
    owner TEXT NOT NULL,
    proxy TEXT NOT NULL,
    writes INTEGER NOT NULL,
    PRIMARY KEY (proxy, owner, writes)
) WITHOUT ROWID;

CREATE TABLE links (
    token TEXT PRIMARY KEY,
    kind TEXT NOT NULL,
    subject TEXT NOT NULL,
    UNIQUE (subject, kind)
) WITHOUT ROWID;

CREATE TABLE calendars (
    id INTEGER PRIMARY KEY,
    owner TEXT NOT NULL,        -- a user's name, a resource's id or a visitor's address
    name TEXT NOT NULL,
    role TEXT NOT NULL,         -- of the owner
    components TEXT NOT NULL,
    epoch TEXT NOT NULL,        -- random; a sync token of another epoch is refused
    revision INTEGER NOT NULL DEFAULT 0,
    UNIQUE (owner, name)
);

CREATE TABLE properties (
    calendar INTEGER NOT NULL REFERENCES calendars ON DELETE CASCADE,
    space TEXT NOT NULL,
    name TEXT NOT NULL,
    xml TEXT NOT NULL,
    PRIMARY KEY (calendar, space, name)
) WITHOUT ROWID;

-- The columns are those of store::Record. Texts are apart, so that listings stay small.
CREATE TABLE objects (
    id INTEGER PRIMARY KEY,
    calendar INTEGER NOT NULL REFERENCES calendars,
    name TEXT NOT NULL,
    uid TEXT NOT NULL,
    kind TEXT NOT NULL,
    owner TEXT NOT NULL,
    origin INTEGER,
    audience TEXT NOT NULL,
    tag TEXT NOT NULL,
    echo INTEGER NOT NULL,
    schedule_tag TEXT NOT NULL,
    flags INTEGER NOT NULL,
    modified INTEGER NOT NULL,
    revision INTEGER NOT NULL,
    UNIQUE (calendar, name)
);
CREATE INDEX objects_by_revision ON objects (calendar, revision);
CREATE INDEX objects_by_uid ON objects (uid, calendar);
CREATE INDEX objects_by_origin ON objects (origin) WHERE origin IS NOT NULL;
CREATE INDEX slips ON objects (modified) WHERE audience <> '';

CREATE TABLE texts (
    object INTEGER PRIMARY KEY REFERENCES objects ON DELETE CASCADE,
    data TEXT NOT NULL,
    booking TEXT NOT NULL       -- see booking.h; empty for plain calendar data
);

CREATE TABLE alarms (
    object INTEGER NOT NULL REFERENCES objects ON DELETE CASCADE,
    person TEXT NOT NULL,
    data TEXT NOT NULL,
    PRIMARY KEY (object, person)
) WITHOUT ROWID;

CREATE TABLE tombstones (
    calendar INTEGER NOT NULL REFERENCES calendars ON DELETE CASCADE,
    name TEXT NOT NULL,
    audience TEXT NOT NULL,
    revision INTEGER NOT NULL,
    PRIMARY KEY (calendar, name, audience)
) WITHOUT ROWID;
CREATE INDEX tombstones_by_revision ON tombstones (calendar, revision);

-- The index for queries by time: listed occurrences, and the rules of series without an end.
CREATE TABLE occurrences (
    calendar INTEGER NOT NULL,
    tier INTEGER NOT NULL,
    begins INTEGER NOT NULL,
    ends INTEGER NOT NULL,
    object INTEGER NOT NULL REFERENCES objects ON DELETE CASCADE,
    busy INTEGER NOT NULL,
    PRIMARY KEY (calendar, tier, begins, ends, object, busy)
) WITHOUT ROWID;
CREATE INDEX occurrences_by_object ON occurrences (object);

CREATE TABLE repetitions (
    object INTEGER NOT NULL REFERENCES objects ON DELETE CASCADE,
    calendar INTEGER NOT NULL,
    rule TEXT NOT NULL
);
CREATE INDEX repetitions_by_calendar ON repetitions (calendar);
CREATE INDEX repetitions_by_object ON repetitions (object);

-- The ledger. `part` is a core::Part; those below 16 are also searched by user.
CREATE TABLE holds (
    part INTEGER NOT NULL,
    resource TEXT NOT NULL,
    tier INTEGER NOT NULL,
    begins INTEGER NOT NULL,
    ends INTEGER NOT NULL,
    holder TEXT NOT NULL,
    PRIMARY KEY (part, resource, tier, begins, ends, holder)
) WITHOUT ROWID;
CREATE INDEX holds_by_holder ON holds (part, holder, tier, begins) WHERE part < 16;

CREATE TABLE endless_holds (
    part INTEGER NOT NULL,
    resource TEXT NOT NULL,
    holder TEXT NOT NULL,
    rule TEXT NOT NULL,
    exceptions TEXT NOT NULL
);
CREATE INDEX endless_holds_by_resource ON endless_holds (part, resource);
CREATE INDEX endless_holds_by_holder ON endless_holds (part, holder);

-- Visitors whom Delete-Visitor took off an event, which a stale copy must not bring back.
CREATE TABLE removals (
    owner TEXT NOT NULL,
    uid TEXT NOT NULL,
    visitor TEXT NOT NULL,
    begins INTEGER NOT NULL,
    ends INTEGER NOT NULL,
    token TEXT NOT NULL
);
CREATE INDEX removals_by_uid ON removals (uid);

CREATE TABLE journal (
    id INTEGER PRIMARY KEY,
    time INTEGER NOT NULL,
    actor TEXT NOT NULL,
    operation TEXT NOT NULL,
    uid TEXT NOT NULL,
    detail TEXT NOT NULL
);
)sql",
                                             R"sql(
-- See postgres/transaction.h.
CREATE TABLE subjects (key INTEGER PRIMARY KEY, changes BIGINT NOT NULL DEFAULT 0) WITH (fillfactor = 70);

-- Whatever a program does, no room, bed, seat or vehicle has two holders at once, and no visitor
-- two meetings, beds or seats. Only the program checks endless series and sums of seats.
CREATE EXTENSION IF NOT EXISTS btree_gist;
ALTER TABLE holds
    ADD CONSTRAINT one_holder_at_a_time
    EXCLUDE USING gist (resource WITH =, part WITH =, int8range(begins, ends) WITH &&)
    WHERE (part IN (1, 4, 5, 6)),
    ADD CONSTRAINT one_place_at_a_time
    EXCLUDE USING gist (holder WITH =, part WITH =, int8range(begins, ends) WITH &&)
    WHERE (part IN (3, 4, 5));
)sql"},
                                            {R"sql(
-- What is to happen only once. A row is dropped when its time has passed.
CREATE TABLE chores (name TEXT PRIMARY KEY, until INTEGER NOT NULL) WITHOUT ROWID;

-- The columns of these are those of their structures in letters.h, correspondence.h and mirror.h.
CREATE TABLE letters (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    recipient TEXT NOT NULL,
    recipient_name TEXT NOT NULL,
    sender TEXT NOT NULL,
    sender_name TEXT NOT NULL,
    reply_to TEXT NOT NULL,
    subject TEXT NOT NULL,
    text TEXT NOT NULL,
    calendar TEXT NOT NULL,
    in_reply_to TEXT NOT NULL,
    expires INTEGER NOT NULL,
    token TEXT NOT NULL,
    queued INTEGER NOT NULL,
    attempts INTEGER NOT NULL,
    due INTEGER NOT NULL,
    failed INTEGER NOT NULL,
    error TEXT NOT NULL
);
CREATE INDEX letters_by_recipient ON letters (recipient, failed);

CREATE TABLE threads (
    organizer TEXT NOT NULL,
    uid TEXT NOT NULL,
    text TEXT NOT NULL,
    twin TEXT NOT NULL,
    PRIMARY KEY (organizer, uid)
);
CREATE INDEX threads_by_twin ON threads (twin, organizer);

CREATE TABLE invitations (
    organizer TEXT NOT NULL,
    uid TEXT NOT NULL,
    address TEXT NOT NULL,
    event INTEGER NOT NULL,
    sent TEXT NOT NULL,
    digest TEXT NOT NULL,
    letter INTEGER NOT NULL,
    status TEXT NOT NULL,
    rsvps TEXT NOT NULL,
    PRIMARY KEY (organizer, uid, address)
);
CREATE INDEX invitations_by_event ON invitations (event);
CREATE INDEX invitations_by_letter ON invitations (letter);

CREATE TABLE upstream_logins (
    login TEXT PRIMARY KEY,
    "user" TEXT NOT NULL,
    principal TEXT NOT NULL,
    home TEXT NOT NULL,
    addresses TEXT NOT NULL,
    password TEXT NOT NULL,
    verified INTEGER NOT NULL
) WITHOUT ROWID;
CREATE INDEX upstream_logins_by_user ON upstream_logins ("user");
CREATE INDEX upstream_logins_by_home ON upstream_logins (home);

CREATE TABLE remotes (
    path TEXT PRIMARY KEY,
    owner TEXT NOT NULL,
    etag TEXT NOT NULL,
    uid TEXT NOT NULL,
    tag TEXT NOT NULL,
    unsettled INTEGER NOT NULL,
    former_etag TEXT NOT NULL
) WITHOUT ROWID;
CREATE INDEX remotes_by_uid ON remotes (owner, uid) WHERE uid <> '';

CREATE TABLE sources (
    id TEXT PRIMARY KEY,
    url TEXT NOT NULL,
    etag TEXT NOT NULL,
    last_modified TEXT NOT NULL,
    text TEXT NOT NULL,
    fetched INTEGER NOT NULL,
    error TEXT NOT NULL,
    refused TEXT NOT NULL
);
)sql"},
                                            {R"sql(
ALTER TABLE links ADD COLUMN made INTEGER NOT NULL DEFAULT 0;
CREATE INDEX bookings_by_owner ON objects (owner, uid) WHERE flags & 4 <> 0;

-- The parts of core::Notices. `state` is public, draft or queued.
CREATE TABLE pages (
    page TEXT NOT NULL,
    state TEXT NOT NULL,
    author TEXT NOT NULL,
    title TEXT NOT NULL,
    body TEXT NOT NULL,
    release INTEGER NOT NULL,
    PRIMARY KEY (page, state, author)
);
CREATE TABLE page_values (
    name TEXT PRIMARY KEY,
    number TEXT NOT NULL,
    updated INTEGER NOT NULL,
    by_hand INTEGER NOT NULL
) WITHOUT ROWID;
CREATE TABLE page_selections (display TEXT PRIMARY KEY, page TEXT NOT NULL) WITHOUT ROWID;

-- See presence.h.
CREATE TABLE presences (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    address TEXT NOT NULL,
    name TEXT NOT NULL,
    host TEXT NOT NULL,
    arrived INTEGER NOT NULL,
    departed INTEGER NOT NULL
);
CREATE INDEX presences_by_departure ON presences (departed);
CREATE TABLE web_logins (
    hash TEXT PRIMARY KEY,
    name TEXT NOT NULL,
    password TEXT NOT NULL,
    until INTEGER NOT NULL
) WITHOUT ROWID;
)sql"},
                                            {R"sql(
-- See rule_tables.h.
CREATE TABLE closures (
    resource TEXT NOT NULL,
    begins INTEGER NOT NULL,
    ends INTEGER NOT NULL,
    reason TEXT NOT NULL,
    PRIMARY KEY (resource, begins)
) WITHOUT ROWID;

CREATE TABLE requests (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    object INTEGER NOT NULL REFERENCES objects ON DELETE CASCADE,
    resource TEXT NOT NULL,
    kind INTEGER NOT NULL,
    expires INTEGER NOT NULL,
    uid TEXT NOT NULL,
    UNIQUE (object, resource)
);
CREATE INDEX requests_by_resource ON requests (resource, kind);

CREATE TABLE check_ins (
    object INTEGER NOT NULL REFERENCES objects ON DELETE CASCADE,
    resource TEXT NOT NULL,
    begins INTEGER NOT NULL,
    ends INTEGER NOT NULL,
    token TEXT NOT NULL UNIQUE,
    done INTEGER NOT NULL,
    PRIMARY KEY (object, resource, begins)
) WITHOUT ROWID;
)sql"},
                                            {R"sql(
CREATE TABLE app_passwords (
    name TEXT NOT NULL,
    label TEXT NOT NULL,
    hash TEXT NOT NULL,
    made INTEGER NOT NULL,
    PRIMARY KEY (name, label)
) WITHOUT ROWID;
)sql"},
                                            {R"sql(
-- See outcomes.h.
CREATE TABLE outcomes (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    time INTEGER NOT NULL,
    route TEXT NOT NULL,
    sender TEXT NOT NULL,
    subject TEXT NOT NULL,
    uid TEXT NOT NULL,
    kind TEXT NOT NULL,
    reason TEXT NOT NULL,
    told TEXT NOT NULL,
    unsent INTEGER NOT NULL
);
CREATE INDEX outcomes_unsent ON outcomes (id) WHERE unsent = 1;

-- See Retry in correspondence.h.
CREATE TABLE retries (
    organizer TEXT NOT NULL,
    uid TEXT NOT NULL,
    owner TEXT NOT NULL,
    agent TEXT NOT NULL,
    digest TEXT NOT NULL,
    expires INTEGER NOT NULL,
    PRIMARY KEY (organizer, uid)
) WITHOUT ROWID;
CREATE INDEX retries_by_owner ON retries (owner);
CREATE INDEX invitations_by_address ON invitations (address, letter);

-- See forgotten.h and client_syncs.h.
CREATE TABLE forgotten (
    uid TEXT NOT NULL,
    alias TEXT NOT NULL,
    digests TEXT NOT NULL,
    PRIMARY KEY (uid, alias)
) WITHOUT ROWID;
CREATE TABLE client_syncs (name TEXT PRIMARY KEY, time INTEGER NOT NULL) WITHOUT ROWID;
)sql"}}};

}  // namespace

std::span<const Migration> migrations() {
    return scripts;
}

std::size_t knownVersion(std::int64_t version) {
    if (static_cast<std::size_t>(version) > scripts.size()) {
        throw StorageError(fmt::format(
            "This database has format {}, from a newer caviar; this one knows up to {}.", version,
            scripts.size()));
    }
    return static_cast<std::size_t>(version);
}

std::vector<std::string> faultsIn(Database& database) {
    std::vector<std::string> faults = database.faults();
    for (Rows rows = database.query(R"sql(
        SELECT resource FROM holds WHERE ends <= begins OR
            tier <> coalesce((SELECT min(tier) FROM tiers WHERE ends - begins <= longest), -1))sql");
         rows.next();) {
        faults.push_back("a hold of " + rows.text(0) + " has no length, or is in the wrong tier");
    }
    return faults;
}

int tierOf(std::int64_t length) {
    if (length <= 86'400) return 0;
    return length <= 2'764'800 ? 1 : 2;
}

}  // namespace caviar::store
