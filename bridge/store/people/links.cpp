#include "bridge/store/people/links.h"

#include "bridge/store/random.h"

namespace caviar::store {
namespace {

Link linkIn(const Rows& row) {
    return {row.text(0), row.text(1), row.text(2), row.integer(3)};
}

}  // namespace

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

std::vector<std::string> Links::tokensExcept(std::string_view kind, std::string_view other) const {
    return database_.query("SELECT token FROM links WHERE kind NOT IN ($1, $2)", kind, other)
        .all(firstText);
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

}  // namespace caviar::store
