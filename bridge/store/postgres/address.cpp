#include "bridge/store/postgres/address.h"

#include <libpq-fe.h>

#include "bridge/store/database.h"

namespace caviar::store::postgres {

/// libpq's own complaint is not passed on, since it quotes the URL.
std::string Address::name() const {
    const std::unique_ptr<PQconninfoOption, void (*)(PQconninfoOption*)> options(
        PQconninfoParse(url.c_str(), nullptr), PQconninfoFree);
    if (!options) {
        throw StorageError(
            "The url under [storage] cannot be read. Check the names of its parameters, and write "
            "a % in it as %25.");
    }
    const auto part = [&](std::string_view before, std::string_view keyword) {
        for (const PQconninfoOption* each = options.get(); each->keyword != nullptr; ++each) {
            if (each->keyword == keyword && each->val != nullptr) {
                return std::string(before) + each->val;
            }
        }
        return std::string();
    };
    return "PostgreSQL" + part(" database ", "dbname") + part(" on ", "host");
}

}  // namespace caviar::store::postgres
