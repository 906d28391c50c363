#include "bridge/store/people/users.h"

#include "bridge/store/events/calendars.h"
#include "bridge/store/events/notices.h"

namespace caviar::store {
namespace {

User userIn(const Rows& row) {
    return {row.text(0), row.text(1), row.text(2), static_cast<unsigned>(row.integer(3)),
            row.text(4)};
}

/// For a change to objects that does not advance the revision: clients must list them all again.
void renewCalendarsWith(Database& database, std::string_view person) {
    for (const std::int64_t each :
         database
             .query("SELECT DISTINCT calendar FROM objects WHERE owner = $1 OR audience = $1",
                    person)
             .all(firstInteger)) {
        Calendars(database).startNewEpoch(CalendarId{each});
    }
}

}  // namespace

std::optional<User> Users::named(std::string_view name) const {
    return database_.query("SELECT * FROM users WHERE name = $1", name).first(userIn);
}

std::optional<User> Users::withEmail(std::string_view email) const {
    return database_.query("SELECT * FROM users WHERE email = $1 AND password IS NOT NULL", email)
        .first(userIn);
}

std::vector<User> Users::active() const {
    return database_.query("SELECT * FROM users WHERE password IS NOT NULL ORDER BY name")
        .all(userIn);
}

void Users::save(const User& user) {
    if (named(user.name) == user) return;
    database_.dependOnEverything();
    database_.run(R"sql(
        INSERT INTO users VALUES ($1, $2, $3, $4, $5)
        ON CONFLICT (name) DO UPDATE SET email = $2, full_name = $3, roles = $4, password = $5)sql",
                  user.name, user.email, user.fullName, user.roles, user.passwordHash);
}

void Users::addOwner(const User& owner) {
    database_.run(R"sql(
        INSERT INTO users VALUES ($1, $2, $3, 0, NULL)
        ON CONFLICT (name) DO UPDATE SET full_name = $3 WHERE users.full_name <> $3)sql",
                  owner.name, owner.email, owner.fullName);
}

void Users::inherit(const User& user) {
    if (named(user.email)) {
        database_.dependOnEverything();
        renewCalendarsWith(database_, user.email);
        database_.run("UPDATE objects SET owner = $1 WHERE owner = $2", user.name, user.email);
    }
}

void Users::remove(std::string_view name) {
    database_.dependOnEverything();
    database_.run("UPDATE users SET password = NULL WHERE name = $1", name);
    database_.run("DELETE FROM shares WHERE owner = $1 OR proxy = $1", name);
    database_.run("DELETE FROM links WHERE subject = $1", name);
    database_.run("DELETE FROM app_passwords WHERE name = $1", name);
    database_.run("DELETE FROM client_syncs WHERE name = $1", name);
    database_.run("DELETE FROM web_logins WHERE name = $1", name);
}

void Users::retire(std::string_view name, std::string_view newName) {
    database_.dependOnEverything();
    renewCalendarsWith(database_, name);
    for (const char* sql : {"UPDATE users SET name = $2 WHERE name = $1",
                            "UPDATE calendars SET owner = $2 WHERE owner = $1",
                            "UPDATE objects SET owner = $2 WHERE owner = $1",
                            "UPDATE objects SET audience = $2 WHERE audience = $1",
                            "UPDATE remotes SET owner = $2 WHERE owner = $1",
                            "UPDATE upstream_logins SET \"user\" = $2 WHERE \"user\" = $1",
                            "UPDATE pages SET author = $2 WHERE author = $1",
                            "UPDATE alarms SET person = $2 WHERE person = $1",
                            "UPDATE removals SET owner = $2 WHERE owner = $1"}) {
        database_.run(sql, name, newName);
    }
    touchNotices(database_);
}

std::vector<std::string> Users::proxiesOf(std::string_view owner, bool writes) const {
    return database_
        .query("SELECT proxy FROM shares WHERE owner = $1 AND writes = $2 ORDER BY 1", owner,
               writes)
        .all(firstText);
}

std::vector<std::string> Users::proxyFor(std::string_view proxy, bool writes) const {
    return database_
        .query("SELECT owner FROM shares WHERE proxy = $1 AND writes = $2 ORDER BY 1", proxy,
               writes)
        .all(firstText);
}

bool Users::isProxy(std::string_view proxy, std::string_view owner, bool writes) const {
    return database_
        .query("SELECT 1 FROM shares WHERE proxy = $1 AND owner = $2 AND writes = $3", proxy, owner,
               writes)
        .next();
}

void Users::setProxies(std::string_view owner, bool writes,
                       const std::vector<std::string>& proxies) {
    database_.dependOnEverything();
    database_.run("DELETE FROM shares WHERE owner = $1 AND writes = $2", owner, writes);
    for (const std::string& proxy : proxies) {
        if (proxy != owner) {
            database_.run("INSERT INTO shares VALUES ($1, $2, $3) ON CONFLICT DO NOTHING", owner,
                          proxy, writes);
        }
    }
}

}  // namespace caviar::store
