#include "bridge/store/people/app_passwords.h"

#include "bridge/store/random.h"
#include "mapping/ical/text.h"

namespace caviar::store {
namespace {

constexpr std::string_view prefix = "cav-";

}  // namespace

std::string AppPasswords::add(std::string_view user, const AppPassword& about) {
    std::string password = std::string(prefix) + randomHex(16);
    database_.dependOn({std::string(user)});
    revoke(user, about.label);
    database_.run("INSERT INTO app_passwords VALUES ($1, $2, $3, $4)", user, about.label,
                  ical::stableHash(password), about.made);
    return password;
}

std::vector<AppPassword> AppPasswords::of(std::string_view user) const {
    return database_
        .query("SELECT label, made FROM app_passwords WHERE name = $1 ORDER BY label", user)
        .all([](const Rows& row) {
            return AppPassword{row.text(0), row.integer(1)};
        });
}

bool AppPasswords::revoke(std::string_view user, std::string_view label) {
    return !database_
                .query("DELETE FROM app_passwords WHERE name = $1 AND label = $2 RETURNING made",
                       user, label)
                .all(firstInteger)
                .empty();
}

bool AppPasswords::accepts(std::string_view user, std::string_view password) const {
    return password.starts_with(prefix) &&
           database_
               .query("SELECT 1 FROM app_passwords WHERE name = $1 AND hash = $2", user,
                      ical::stableHash(password))
               .next();
}

}  // namespace caviar::store
