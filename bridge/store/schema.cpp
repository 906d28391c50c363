#include "bridge/store/schema.h"

#include <fmt/core.h>

#include <array>

namespace caviar::store {
namespace {

/// One script for each format version. A released one is never edited: add another.
/// A word in braces is one that the dialects spell differently: see Migration::scriptIn.
constexpr std::array<Migration, 6> scripts{{{R"sql(
CREATE TABLE facts (name {text} PRIMARY KEY, value {text} NOT NULL) {without_rowid};

CREATE TABLE tiers (tier {integer} PRIMARY KEY, longest {integer} NOT NULL);
INSERT INTO tiers VALUES (0, 86400), (1, 2764800), (2, 4398046511104);

-- A removed user has no password. The row stays, as the owner of their data.
CREATE TABLE users (
    name {text} PRIMARY KEY,
    email {text} NOT NULL,
    full_name {text} NOT NULL,
    roles {integer} NOT NULL,
    password {text}
) {without_rowid};
CREATE UNIQUE INDEX users_by_email ON users (email) WHERE password IS NOT NULL;

CREATE TABLE shares (
    owner {text} NOT NULL,
    proxy {text} NOT NULL,
    writes {integer} NOT NULL,
    PRIMARY KEY (proxy, owner, writes)
) {without_rowid};

CREATE TABLE links (
    token {text} PRIMARY KEY,
    kind {text} NOT NULL,
    subject {text} NOT NULL,
    UNIQUE (subject, kind)
) {without_rowid};

CREATE TABLE calendars (
    id {key},
    owner {text} NOT NULL,        -- a user's name, a resource's id or a visitor's address
    name {text} NOT NULL,
    role {text} NOT NULL,         -- of the owner
    components {text} NOT NULL,
    epoch {text} NOT NULL,        -- random; a sync token of another epoch is refused
    revision {integer} NOT NULL DEFAULT 0,
    UNIQUE (owner, name)
);

CREATE TABLE properties (
    calendar {integer} NOT NULL REFERENCES calendars ON DELETE CASCADE,
    space {text} NOT NULL,
    name {text} NOT NULL,
    xml {text} NOT NULL,
    PRIMARY KEY (calendar, space, name)
) {without_rowid};

-- The columns are those of store::Record. Texts are apart, so that listings stay small.
CREATE TABLE objects (
    id {key},
    calendar {integer} NOT NULL REFERENCES calendars,
    name {text} NOT NULL,
    uid {text} NOT NULL,
    kind {text} NOT NULL,
    owner {text} NOT NULL,
    origin {integer},
    audience {text} NOT NULL,
    tag {text} NOT NULL,
    echo {integer} NOT NULL,
    schedule_tag {text} NOT NULL,
    flags {integer} NOT NULL,
    modified {integer} NOT NULL,
    revision {integer} NOT NULL,
    UNIQUE (calendar, name)
);
CREATE INDEX objects_by_revision ON objects (calendar, revision);
CREATE INDEX objects_by_uid ON objects (uid, calendar);
CREATE INDEX objects_by_origin ON objects (origin) WHERE origin IS NOT NULL;
CREATE INDEX slips ON objects (modified) WHERE audience <> '';

CREATE TABLE texts (
    object {integer} PRIMARY KEY REFERENCES objects ON DELETE CASCADE,
    data {text} NOT NULL,
    booking {text} NOT NULL       -- see booking.h; empty for plain calendar data
);

CREATE TABLE alarms (
    object {integer} NOT NULL REFERENCES objects ON DELETE CASCADE,
    person {text} NOT NULL,
    data {text} NOT NULL,
    PRIMARY KEY (object, person)
) {without_rowid};

CREATE TABLE tombstones (
    calendar {integer} NOT NULL REFERENCES calendars ON DELETE CASCADE,
    name {text} NOT NULL,
    audience {text} NOT NULL,
    revision {integer} NOT NULL,
    PRIMARY KEY (calendar, name, audience)
) {without_rowid};
CREATE INDEX tombstones_by_revision ON tombstones (calendar, revision);

-- The index for queries by time: listed occurrences, and the rules of series without an end.
CREATE TABLE occurrences (
    calendar {integer} NOT NULL,
    tier {integer} NOT NULL,
    begins {integer} NOT NULL,
    ends {integer} NOT NULL,
    object {integer} NOT NULL REFERENCES objects ON DELETE CASCADE,
    busy {integer} NOT NULL,
    PRIMARY KEY (calendar, tier, begins, ends, object, busy)
) {without_rowid};
CREATE INDEX occurrences_by_object ON occurrences (object);

CREATE TABLE repetitions (
    object {integer} NOT NULL REFERENCES objects ON DELETE CASCADE,
    calendar {integer} NOT NULL,
    rule {text} NOT NULL
);
CREATE INDEX repetitions_by_calendar ON repetitions (calendar);
CREATE INDEX repetitions_by_object ON repetitions (object);

-- The ledger. `part` is a core::Part; those below 16 are also searched by user.
CREATE TABLE holds (
    part {integer} NOT NULL,
    resource {text} NOT NULL,
    tier {integer} NOT NULL,
    begins {integer} NOT NULL,
    ends {integer} NOT NULL,
    holder {text} NOT NULL,
    PRIMARY KEY (part, resource, tier, begins, ends, holder)
) {without_rowid};
CREATE INDEX holds_by_holder ON holds (part, holder, tier, begins) WHERE part < 16;

CREATE TABLE endless_holds (
    part {integer} NOT NULL,
    resource {text} NOT NULL,
    holder {text} NOT NULL,
    rule {text} NOT NULL,
    exceptions {text} NOT NULL
);
CREATE INDEX endless_holds_by_resource ON endless_holds (part, resource);
CREATE INDEX endless_holds_by_holder ON endless_holds (part, holder);

-- Visitors whom Delete-Visitor took off an event, which a stale copy must not bring back.
CREATE TABLE removals (
    owner {text} NOT NULL,
    uid {text} NOT NULL,
    visitor {text} NOT NULL,
    begins {integer} NOT NULL,
    ends {integer} NOT NULL,
    token {text} NOT NULL
);
CREATE INDEX removals_by_uid ON removals (uid);

CREATE TABLE journal (
    id {key},
    time {integer} NOT NULL,
    actor {text} NOT NULL,
    operation {text} NOT NULL,
    uid {text} NOT NULL,
    detail {text} NOT NULL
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
CREATE TABLE chores (name {text} PRIMARY KEY, until {integer} NOT NULL) {without_rowid};

-- The columns of these are those of their structures in letters.h, correspondence.h and mirror.h.
CREATE TABLE letters (
    id {key_never_reused},
    recipient {text} NOT NULL,
    recipient_name {text} NOT NULL,
    sender {text} NOT NULL,
    sender_name {text} NOT NULL,
    reply_to {text} NOT NULL,
    subject {text} NOT NULL,
    text {text} NOT NULL,
    calendar {text} NOT NULL,
    in_reply_to {text} NOT NULL,
    expires {integer} NOT NULL,
    token {text} NOT NULL,
    queued {integer} NOT NULL,
    attempts {integer} NOT NULL,
    due {integer} NOT NULL,
    failed {integer} NOT NULL,
    error {text} NOT NULL
);
CREATE INDEX letters_by_recipient ON letters (recipient, failed);

CREATE TABLE threads (
    organizer {text} NOT NULL,
    uid {text} NOT NULL,
    text {text} NOT NULL,
    twin {text} NOT NULL,
    PRIMARY KEY (organizer, uid)
);
CREATE INDEX threads_by_twin ON threads (twin, organizer);

CREATE TABLE invitations (
    organizer {text} NOT NULL,
    uid {text} NOT NULL,
    address {text} NOT NULL,
    event {integer} NOT NULL,
    sent {text} NOT NULL,
    digest {text} NOT NULL,
    letter {integer} NOT NULL,
    status {text} NOT NULL,
    rsvps {text} NOT NULL,
    PRIMARY KEY (organizer, uid, address)
);
CREATE INDEX invitations_by_event ON invitations (event);
CREATE INDEX invitations_by_letter ON invitations (letter);

CREATE TABLE upstream_logins (
    login {text} PRIMARY KEY,
    "user" {text} NOT NULL,
    principal {text} NOT NULL,
    home {text} NOT NULL,
    addresses {text} NOT NULL,
    password {text} NOT NULL,
    verified {integer} NOT NULL
) {without_rowid};
CREATE INDEX upstream_logins_by_user ON upstream_logins ("user");
CREATE INDEX upstream_logins_by_home ON upstream_logins (home);

CREATE TABLE remotes (
    path {text} PRIMARY KEY,
    owner {text} NOT NULL,
    etag {text} NOT NULL,
    uid {text} NOT NULL,
    tag {text} NOT NULL,
    unsettled {integer} NOT NULL,
    former_etag {text} NOT NULL
) {without_rowid};
CREATE INDEX remotes_by_uid ON remotes (owner, uid) WHERE uid <> '';

CREATE TABLE sources (
    id {text} PRIMARY KEY,
    url {text} NOT NULL,
    etag {text} NOT NULL,
    last_modified {text} NOT NULL,
    text {text} NOT NULL,
    fetched {integer} NOT NULL,
    error {text} NOT NULL,
    refused {text} NOT NULL
);
)sql"},
                                            {R"sql(
ALTER TABLE links ADD COLUMN made {integer} NOT NULL DEFAULT 0;
CREATE INDEX bookings_by_owner ON objects (owner, uid) WHERE flags & 4 <> 0;

-- The parts of core::Notices. `state` is public, draft or queued.
CREATE TABLE pages (
    page {text} NOT NULL,
    state {text} NOT NULL,
    author {text} NOT NULL,
    title {text} NOT NULL,
    body {text} NOT NULL,
    release {integer} NOT NULL,
    PRIMARY KEY (page, state, author)
);
CREATE TABLE page_values (
    name {text} PRIMARY KEY,
    number {text} NOT NULL,
    updated {integer} NOT NULL,
    by_hand {integer} NOT NULL
) {without_rowid};
CREATE TABLE page_selections (display {text} PRIMARY KEY, page {text} NOT NULL) {without_rowid};

-- See presence.h.
CREATE TABLE presences (
    id {key_never_reused},
    address {text} NOT NULL,
    name {text} NOT NULL,
    host {text} NOT NULL,
    arrived {integer} NOT NULL,
    departed {integer} NOT NULL
);
CREATE INDEX presences_by_departure ON presences (departed);
CREATE TABLE web_logins (
    hash {text} PRIMARY KEY,
    name {text} NOT NULL,
    password {text} NOT NULL,
    until {integer} NOT NULL
) {without_rowid};
)sql"},
                                            {R"sql(
-- See rule_tables.h.
CREATE TABLE closures (
    resource {text} NOT NULL,
    begins {integer} NOT NULL,
    ends {integer} NOT NULL,
    reason {text} NOT NULL,
    PRIMARY KEY (resource, begins)
) {without_rowid};

CREATE TABLE requests (
    id {key_never_reused},
    object {integer} NOT NULL REFERENCES objects ON DELETE CASCADE,
    resource {text} NOT NULL,
    kind {integer} NOT NULL,
    expires {integer} NOT NULL,
    uid {text} NOT NULL,
    UNIQUE (object, resource)
);
CREATE INDEX requests_by_resource ON requests (resource, kind);

CREATE TABLE check_ins (
    object {integer} NOT NULL REFERENCES objects ON DELETE CASCADE,
    resource {text} NOT NULL,
    begins {integer} NOT NULL,
    ends {integer} NOT NULL,
    token {text} NOT NULL UNIQUE,
    done {integer} NOT NULL,
    PRIMARY KEY (object, resource, begins)
) {without_rowid};
)sql"},
                                            {R"sql(
CREATE TABLE app_passwords (
    name {text} NOT NULL,
    label {text} NOT NULL,
    hash {text} NOT NULL,
    made {integer} NOT NULL,
    PRIMARY KEY (name, label)
) {without_rowid};
)sql"},
                                            {R"sql(
-- See outcomes.h.
CREATE TABLE outcomes (
    id {key_never_reused},
    time {integer} NOT NULL,
    route {text} NOT NULL,
    sender {text} NOT NULL,
    subject {text} NOT NULL,
    uid {text} NOT NULL,
    kind {text} NOT NULL,
    reason {text} NOT NULL,
    told {text} NOT NULL,
    unsent {integer} NOT NULL
);
CREATE INDEX outcomes_unsent ON outcomes (id) WHERE unsent = 1;

-- See shared_texts.h. An object has a row in either `texts` or `copy_parts`.
CREATE TABLE shared_texts (id {text} PRIMARY KEY, data {text} NOT NULL);
CREATE TABLE copy_parts (
    object {integer} PRIMARY KEY REFERENCES objects ON DELETE CASCADE,
    outline {text} NOT NULL,
    lines {text} NOT NULL,
    own {text} NOT NULL
);
CREATE INDEX copy_parts_by_outline ON copy_parts (outline);
CREATE INDEX copy_parts_by_lines ON copy_parts (lines);

-- See Retry in correspondence.h.
CREATE TABLE retries (
    organizer {text} NOT NULL,
    uid {text} NOT NULL,
    owner {text} NOT NULL,
    agent {text} NOT NULL,
    digest {text} NOT NULL,
    expires {integer} NOT NULL,
    PRIMARY KEY (organizer, uid)
) {without_rowid};
CREATE INDEX retries_by_owner ON retries (owner);
CREATE INDEX invitations_by_address ON invitations (address, letter);

-- See forgotten.h and client_syncs.h.
CREATE TABLE forgotten (
    uid {text} NOT NULL,
    alias {text} NOT NULL,
    digests {text} NOT NULL,
    PRIMARY KEY (uid, alias)
) {without_rowid};
CREATE TABLE client_syncs (name {text} PRIMARY KEY, time {integer} NOT NULL) {without_rowid};

-- See connected_rooms.h.
CREATE TABLE connected_rooms (
    resource {text} PRIMARY KEY,
    started {integer} NOT NULL,
    disconnected {integer} NOT NULL,
    failing_since {integer} NOT NULL,
    fault_kind {integer} NOT NULL,
    fault {text} NOT NULL,
    reported {integer} NOT NULL
) {without_rowid};
CREATE TABLE room_meetings (
    resource {text} NOT NULL,
    meeting {text} NOT NULL,
    object {integer} REFERENCES objects ON DELETE SET NULL,
    ids {text} NOT NULL,
    digest {text} NOT NULL,
    ends {integer} NOT NULL,
    standing {integer} NOT NULL,
    acceptance {text} NOT NULL,
    refusal {text} NOT NULL,
    told {text} NOT NULL,
    PRIMARY KEY (resource, meeting)
);
CREATE INDEX room_meetings_by_meeting ON room_meetings (meeting);
CREATE INDEX room_meetings_by_object ON room_meetings (object);
CREATE TABLE room_appointments (
    resource {text} NOT NULL,
    token {text} NOT NULL,
    remote_id {text} NOT NULL,
    begins {integer} NOT NULL,
    ends {integer} NOT NULL,
    subject_digest {text} NOT NULL,
    PRIMARY KEY (resource, token)
) {without_rowid};

-- See Request::blockedUnder.
ALTER TABLE requests ADD COLUMN blocked_under {text} NOT NULL DEFAULT '';
)sql",
                                             R"sql(
-- See postgres/transaction.h.
CREATE FUNCTION lock_subjects(keys INTEGER[]) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    IF EXISTS (SELECT 1 FROM unnest(keys) AS key
               WHERE NOT pg_try_advisory_lock('subjects'::regclass::int, key)) THEN
        RAISE serialization_failure USING MESSAGE = 'another change came between';
    END IF;
END $$;
)sql"}}};

}  // namespace

std::string Migration::scriptIn(Dialect dialect) const {
    constexpr const char* identity = "BIGINT GENERATED BY DEFAULT AS IDENTITY PRIMARY KEY";
    constexpr ByDialect integer{"INTEGER", "BIGINT"};
    constexpr ByDialect text{"TEXT", "TEXT COLLATE \"C\""};  // Compared byte by byte.
    constexpr ByDialect key{"INTEGER PRIMARY KEY", identity};
    constexpr ByDialect keyNeverReused{"INTEGER PRIMARY KEY AUTOINCREMENT", identity};
    constexpr ByDialect withoutRowid{"WITHOUT ROWID", ""};
    return fmt::format(fmt::runtime(sql), fmt::arg("integer", integer.in(dialect)),
                       fmt::arg("text", text.in(dialect)), fmt::arg("key", key.in(dialect)),
                       fmt::arg("key_never_reused", keyNeverReused.in(dialect)),
                       fmt::arg("without_rowid", withoutRowid.in(dialect))) +
           (dialect == Dialect::Postgres ? forPostgres : "");
}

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
    for (Rows rows = database.query(R"sql(
        SELECT id FROM shared_texts WHERE NOT EXISTS (SELECT 1 FROM copy_parts WHERE outline = id)
        AND NOT EXISTS (SELECT 1 FROM copy_parts WHERE lines = id))sql");
         rows.next();) {
        faults.push_back("no object uses the shared text " + rows.text(0));
    }
    return faults;
}

int tierOf(std::int64_t length) {
    if (length <= 86'400) return 0;
    return length <= 2'764'800 ? 1 : 2;
}

}  // namespace caviar::store
