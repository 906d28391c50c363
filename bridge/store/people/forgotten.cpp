#include "bridge/store/people/forgotten.h"

namespace caviar::store {

void Forgotten::add(std::string_view uid, const ForgottenVisitor& visitor) {
    database_.run("INSERT INTO forgotten VALUES ($1, $2, $3) ON CONFLICT DO NOTHING", uid,
                  visitor.alias, visitor.digests);
}

std::vector<ForgottenVisitor> Forgotten::in(std::string_view uid) const {
    return database_
        .query("SELECT alias, digests FROM forgotten WHERE uid = $1 ORDER BY alias", uid)
        .all([](const Rows& row) {
            return ForgottenVisitor{row.text(0), row.text(1)};
        });
}

}  // namespace caviar::store
