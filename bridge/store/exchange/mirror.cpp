#include "bridge/store/exchange/mirror.h"

namespace caviar::store {
namespace {

UpstreamLogin loginIn(const Rows& row) {
    return {row.text(0), row.text(1), row.text(2),   row.text(3),
            row.text(4), row.text(5), row.integer(6)};
}

Remote remoteIn(const Rows& row) {
    return {row.text(0), row.text(1),         row.text(2), row.text(3),
            row.text(4), row.integer(5) != 0, row.text(6)};
}

}  // namespace

std::optional<UpstreamLogin> Mirror::login(std::string_view login) const {
    return database_.query("SELECT * FROM upstream_logins WHERE login = $1", login).first(loginIn);
}

std::vector<UpstreamLogin> Mirror::logins() const {
    return database_
        .query(R"sql(
        SELECT * FROM upstream_logins AS own
        WHERE "user" IN (SELECT name FROM users WHERE password IS NOT NULL) AND login = (
            SELECT login FROM upstream_logins WHERE "user" = own."user" ORDER BY verified DESC, login LIMIT 1)
        ORDER BY "user")sql")
        .all(loginIn);
}

std::optional<UpstreamLogin> Mirror::ownerOf(std::string_view path) const {
    for (auto end = path.rfind('/'); end != std::string_view::npos && end > 0;
         end = path.rfind('/', end - 1)) {
        auto found =
            database_
                .query("SELECT * FROM upstream_logins WHERE home = $1 ORDER BY verified DESC",
                       path.substr(0, end + 1))
                .first(loginIn);
        if (found) return found;
    }
    return {};
}

bool Mirror::hasAddress(std::string_view user, std::string_view address) const {
    return database_
        .query(ByDialect{.sqlite = R"sql(
        SELECT 1 FROM upstream_logins WHERE "user" = $1 AND instr($3 || addresses || $3, $3 || $2 || $3) > 0)sql",
                         .postgres = R"sql(
        SELECT 1 FROM upstream_logins WHERE "user" = $1 AND strpos($3 || addresses || $3, $3 || $2 || $3) > 0)sql"},
               user, address, std::string_view("\n"))
        .next();
}

void Mirror::save(const UpstreamLogin& login) {
    database_.run(R"sql(
        INSERT INTO upstream_logins VALUES ($1, $2, $3, $4, $5, $6, $7) ON CONFLICT (login)
        DO UPDATE SET "user" = $2, principal = $3, home = $4, addresses = $5, password = $6, verified = $7)sql",
                  login.login, login.user, login.principal, login.home, login.addresses,
                  login.passwordHash, login.verified);
}

std::optional<Remote> Mirror::remote(std::string_view path) const {
    return database_.query("SELECT * FROM remotes WHERE path = $1", path).first(remoteIn);
}

std::vector<Remote> Mirror::remotesUnder(std::string_view path) const {
    // Paths are percent-encoded, so every character of one comes before DEL.
    return database_
        .query("SELECT * FROM remotes WHERE path > $1 AND path < $1 || $2", path,
               std::string_view("\x7F"))
        .all(remoteIn);
}

std::vector<Remote> Mirror::remotesOf(std::string_view owner, std::string_view uid) const {
    return database_
        .query("SELECT * FROM remotes WHERE owner = $1 AND uid = $2 AND uid <> ''", owner, uid)
        .all(remoteIn);
}

std::vector<Remote> Mirror::remotesOf(std::string_view owner) const {
    return database_.query("SELECT * FROM remotes WHERE owner = $1 AND uid <> ''", owner)
        .all(remoteIn);
}

std::vector<Remote> Mirror::pending(std::string_view owner, std::string_view external) const {
    return database_
        .query(R"sql(
        SELECT remotes.* FROM remotes CROSS JOIN objects
        WHERE remotes.uid = objects.uid AND remotes.owner = objects.owner
            AND remotes.owner = $1 AND remotes.uid <> '' AND (remotes.tag <> objects.tag OR etag = '')
            AND calendar IN (SELECT id FROM calendars WHERE calendars.owner = $2))sql",
               owner, external)
        .all(remoteIn);
}

void Mirror::save(const Remote& remote) {
    database_.run(R"sql(
        INSERT INTO remotes VALUES ($1, $2, $3, $4, $5, $6, $7) ON CONFLICT (path)
        DO UPDATE SET owner = $2, etag = $3, uid = $4, tag = $5, unsettled = $6, former_etag = $7)sql",
                  remote.path, remote.owner, remote.etag, remote.uid, remote.tag, remote.unsettled,
                  remote.formerEtag);
}

void Mirror::forget(const Remote& remote) {
    database_.run("DELETE FROM remotes WHERE path = $1", remote.path);
}

SourceState Mirror::source(const std::string& id) const {
    Rows row = database_.query("SELECT * FROM sources WHERE id = $1", id);
    if (!row.next()) return {id};
    return {id,          row.text(1),    row.text(2), row.text(3),
            row.text(4), row.integer(5), row.text(6), row.text(7)};
}

std::vector<std::string> Mirror::sourceIds() const {
    return database_.query("SELECT id FROM sources ORDER BY id").all(firstText);
}

void Mirror::save(const SourceState& source) {
    database_.run(R"sql(
        INSERT INTO sources VALUES ($1, $2, $3, $4, $5, $6, $7, $8) ON CONFLICT (id)
        DO UPDATE SET url = $2, etag = $3, last_modified = $4, text = $5, fetched = $6, error = $7, refused = $8)sql",
                  source.id, source.url, source.etag, source.lastModified, source.text,
                  source.fetched, source.error, source.refused);
}

void Mirror::forget(const SourceState& source) {
    database_.run("DELETE FROM sources WHERE id = $1", source.id);
}

}  // namespace caviar::store
