#include "bridge/store/postgres/moving.h"

#include <fmt/format.h>

#include "bridge/store/sqlite/format.h"

namespace caviar::store::postgres {
namespace {

struct Table {
    std::string name;
    std::vector<bool> isText{};  ///< For each column.
    bool counts = false;         ///< Whether it has an auto-incrementing id.
    std::string select{};
    std::string insert{};
    std::string clear{};
};

Table describe(Database& blank, const std::string& name) {
    Table table{name};
    std::vector<std::string> parameters;
    for (Rows column = blank.query("SELECT name, type FROM pragma_table_info($1)", name);
         column.next();) {
        table.isText.push_back(column.view(1) == "TEXT");
        parameters.push_back(fmt::format("${}", table.isText.size()));
        table.counts = table.counts || (column.view(0) == "id" && !table.isText.back());
    }
    table.select = "SELECT * FROM " + name;
    table.insert = fmt::format("INSERT INTO {} VALUES ({})", name, fmt::join(parameters, ", "));
    table.clear = "DELETE FROM " + name;
    return table;
}

/// Each table comes after those that it references. The list is static, as statements' texts must
/// be.
const std::vector<Table>& tables() {
    static const std::vector<Table> all = [] {
        sqlite::Connection blank(":memory:");
        sqlite::migrate(blank);
        return blank
            .query(
                "SELECT name FROM sqlite_schema WHERE type = 'table' AND name <> 'sqlite_sequence' "
                "ORDER BY rowid")
            .all([&](const Rows& row) { return describe(blank, row.text(0)); });
    }();
    return all;
}

Value valueIn(const Rows& row, int column, bool isText) {
    if (row.isNull(column)) return std::nullopt;
    return isText ? Value(row.view(column)) : Value(row.integer(column));
}

/// DELETE, because TRUNCATE would empty the tables under those who are reading them.
void copyRows(Database& from, Database& to) {
    for (auto each = tables().rbegin(); each != tables().rend(); ++each) {
        to.run(each->clear.c_str());
    }
    for (const Table& table : tables()) {
        for (Rows row = from.scan(table.select.c_str()); row.next();) {
            std::vector<Value> values;
            for (const bool isText : table.isText) {
                values.push_back(valueIn(row, static_cast<int>(values.size()), isText));
            }
            to.start(table.insert.c_str(), values, Database::Wanted::Nothing);
        }
    }
}

std::int64_t lastIdIn(Database& database, const Table& table) {
    return database
        .query("SELECT pg_sequence_last_value(pg_get_serial_sequence($1, 'id'))", table.name)
        .first(firstInteger)
        .value_or(0);
}

}  // namespace

/// The id counters are copied too, since a row may refer to a deleted one, such as a sent mail.
void copyToFile(Database& snapshot, const std::filesystem::path& file) {
    sqlite::createPrivately(file);
    sqlite::Connection copy(file);
    sqlite::migrate(copy);
    copy.script("PRAGMA journal_mode = DELETE; BEGIN");
    copyRows(snapshot, copy);
    copy.run("DELETE FROM sqlite_sequence");
    for (const Table& table : tables()) {
        if (!table.counts) continue;
        copy.run(R"sql(
            INSERT INTO sqlite_sequence SELECT name, $1 FROM sqlite_schema
            WHERE name = $2 AND sql LIKE '%AUTOINCREMENT%')sql",
                 lastIdIn(snapshot, table), table.name);
    }
    copy.script("COMMIT");
}

void copyFromFile(const std::filesystem::path& file, Database& transaction) {
    sqlite::Connection source(file);
    copyRows(source, transaction);
    for (const Table& table : tables()) {
        transaction.script("ANALYZE " + table.name);
        if (!table.counts) continue;
        const std::int64_t counted =
            source.query("SELECT seq FROM sqlite_sequence WHERE name = $1", table.name)
                .first(firstInteger)
                .value_or(1);
        transaction.script(
            fmt::format("SELECT setval(pg_get_serial_sequence('{0}', 'id'), greatest(max(id), {1}, "
                        "{2}, 1)) FROM {0}",
                        table.name, counted, lastIdIn(transaction, table)));
    }
}

}  // namespace caviar::store::postgres
