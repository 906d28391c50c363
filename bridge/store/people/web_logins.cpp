#include "bridge/store/people/web_logins.h"

namespace caviar::store {

std::optional<std::string> WebLogins::userOf(std::string_view hash, std::int64_t now) const {
    return database_
        .query(R"sql(
        SELECT name FROM web_logins JOIN users USING (name, password) WHERE hash = $1 AND until > $2)sql",
               hash, now)
        .first(firstText);
}

void WebLogins::begin(std::string_view hash, const User& user, std::int64_t now,
                      std::int64_t until) {
    database_.run("DELETE FROM web_logins WHERE until <= $1", now);
    database_.run("INSERT INTO web_logins VALUES ($1, $2, $3, $4)", hash, user.name,
                  user.passwordHash, until);
}

void WebLogins::end(std::string_view hash) {
    database_.run("DELETE FROM web_logins WHERE hash = $1", hash);
}

}  // namespace caviar::store
