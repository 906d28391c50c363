#include "bridge/store/events/shared_texts.h"

#include <set>
#include <stdexcept>

#include "mapping/ical/text.h"
#include "mapping/scheduling/shared_lines.h"

namespace caviar::store {

CopyParts partsIn(const Rows& row, int column) {
    return {row.text(column), row.text(column + 1), row.text(column + 2)};
}

std::string SharedTexts::idOf(std::string_view uid, std::string_view text) {
    return ical::stableHash(ical::stableHash(uid).append(text));
}

std::string SharedTexts::text(std::string_view id) const {
    std::optional<std::string> found =
        database_.query("SELECT data FROM shared_texts WHERE id = $1", id).first(firstText);
    if (!found) throw StorageError("A stored object has no text.");
    return std::move(*found);
}

StoredText SharedTexts::textOf(ObjectId object) const {
    Rows row = database_.query(R"sql(
        SELECT data, NULL, NULL, NULL, NULL FROM texts WHERE object = $1
        UNION ALL
        SELECT (SELECT data FROM shared_texts WHERE id = outline),
            (SELECT data FROM shared_texts WHERE id = lines), outline, lines, own
        FROM copy_parts WHERE object = $1)sql",
                               object);
    if (!row.next() || row.isNull(0)) throw StorageError("A stored object has no text.");
    if (row.isNull(2)) return {row.text(0)};
    try {
        return {mapping::assembled(row.view(0), row.view(1), row.view(4)), partsIn(row, 2)};
    } catch (const std::runtime_error& damage) {
        throw StorageError(damage.what());
    }
}

std::optional<CopyParts> SharedTexts::partsOf(ObjectId object) const {
    return database_.query("SELECT outline, lines, own FROM copy_parts WHERE object = $1", object)
        .first([](const Rows& row) { return partsIn(row, 0); });
}

std::vector<ObjectId> SharedTexts::objectsWhere(
    const std::function<bool(std::string_view)>& test) const {
    std::set<std::string, std::less<>> passed;
    for (Rows rows = database_.scan("SELECT id, data FROM shared_texts"); rows.next();) {
        if (test(rows.view(1))) passed.insert(rows.text(0));
    }
    std::vector<ObjectId> found;
    for (Rows rows = database_.scan("SELECT object, outline, lines, own FROM copy_parts");
         rows.next();) {
        if (passed.contains(rows.view(1)) || passed.contains(rows.view(2)) || test(rows.view(3))) {
            found.push_back(ObjectId{rows.integer(0)});
        }
    }
    return found;
}

void SharedTexts::add(std::string_view id, std::string_view text) {
    database_.run("INSERT INTO shared_texts VALUES ($1, $2) ON CONFLICT DO NOTHING", id, text);
}

void SharedTexts::write(ObjectId object, const CopyParts& parts) {
    database_.run(R"sql(
        INSERT INTO copy_parts VALUES ($1, $2, $3, $4)
        ON CONFLICT (object) DO UPDATE SET outline = $2, lines = $3, own = $4)sql",
                  object, parts.outline, parts.lines, parts.own);
}

void SharedTexts::dropWholeText(ObjectId object) {
    database_.run("DELETE FROM texts WHERE object = $1", object);
}

void SharedTexts::dropParts(ObjectId object) {
    release(object);
    database_.run("DELETE FROM copy_parts WHERE object = $1", object);
}

void SharedTexts::dropIfUnused(std::string_view id) {
    database_.run(R"sql(
        DELETE FROM shared_texts WHERE id = $1
        AND NOT EXISTS (SELECT 1 FROM copy_parts WHERE outline = $1)
        AND NOT EXISTS (SELECT 1 FROM copy_parts WHERE lines = $1))sql",
                  id);
}

void SharedTexts::release(ObjectId object) {
    database_.run(R"sql(
        DELETE FROM shared_texts WHERE (id = (SELECT outline FROM copy_parts WHERE object = $1) OR
            id = (SELECT lines FROM copy_parts WHERE object = $1))
        AND NOT EXISTS (SELECT 1 FROM copy_parts WHERE outline = id AND object <> $1)
        AND NOT EXISTS (SELECT 1 FROM copy_parts WHERE lines = id AND object <> $1))sql",
                  object);
}

}  // namespace caviar::store
