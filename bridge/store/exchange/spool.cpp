#include "bridge/store/exchange/spool.h"

namespace caviar::store {

Spool::Spool() {
    database_.script(R"sql(
        PRAGMA journal_mode = OFF; PRAGMA temp_store = FILE; PRAGMA mmap_size = 0;
        CREATE TABLE items (key TEXT NOT NULL, text TEXT NOT NULL); BEGIN)sql");
}

void Spool::add(std::string_view key, std::string_view text) {
    database_.run("INSERT INTO items VALUES ($1, $2)", key, text);
}

std::size_t Spool::countKeys() {
    database_.script("CREATE INDEX IF NOT EXISTS items_by_key ON items (key)");
    return static_cast<std::size_t>(
        database_.query("SELECT count(DISTINCT key) FROM items").first(firstInteger).value_or(0));
}

void Spool::forEach(
    const std::function<void(const std::string&, std::vector<std::string>)>& visit) {
    countKeys();
    for (Rows keys = database_.query("SELECT key FROM items GROUP BY key ORDER BY min(rowid)");
         keys.next();) {
        const std::string key = keys.text(0);
        visit(key, database_.query("SELECT text FROM items WHERE key = $1 ORDER BY rowid", key)
                       .all(firstText));
    }
}

}  // namespace caviar::store
