#include "bridge/store/events/notices.h"

#include <fmt/core.h>

#include <charconv>

#include "bridge/store/facts.h"
#include "bridge/store/random.h"

namespace caviar::store {
namespace {

using core::Page;

double numberIn(std::string_view text) {
    double number = 0;
    std::from_chars(text.data(), text.data() + text.size(), number);
    return number;
}

void writePages(Database& database, const core::Notices& notices) {
    database.run("DELETE FROM pages");
    const auto add = [&](const Page& page, std::string_view state, std::string_view author,
                         const core::Contents& contents, core::Tick release) {
        database.run("INSERT INTO pages VALUES ($1, $2, $3, $4, $5, $6)", page.text(), state,
                     author, contents.title, contents.body, release);
    };
    for (const auto& [page, contents] : notices.pages) add(page, "public", "", contents, 0);
    for (const auto& [key, contents] : notices.drafts) {
        add(key.first, "draft", key.second.text(), contents, 0);
    }
    for (const auto& [page, each] : notices.queue) {
        add(page, "queued", "", each.contents, each.release);
    }
}

}  // namespace

std::string noticesVersion(Database& database) {
    return Facts(database).get("notices").value_or("");
}

void touchNotices(Database& database) {
    Facts(database).set("notices", randomHex(8));
}

core::Notices readNotices(Database& database) {
    core::Notices notices;
    for (Rows row = database.query("SELECT * FROM pages"); row.next();) {
        const Page page(row.text(0));
        const core::Contents contents{row.text(3), row.text(4)};
        if (row.view(1) == "public") notices.pages[page] = contents;
        if (row.view(1) == "draft") notices.drafts[{page, core::Author(row.text(2))}] = contents;
        if (row.view(1) == "queued") notices.queue[page] = {contents, row.integer(5)};
    }
    for (Rows row = database.query("SELECT * FROM page_values"); row.next();) {
        notices.values[core::Attribute(row.text(0))] = {numberIn(row.view(1)), row.integer(2),
                                                        row.integer(3) != 0};
    }
    for (Rows row = database.query("SELECT * FROM page_selections"); row.next();) {
        notices.selections[core::Display(row.text(0))] = Page(row.text(1));
    }
    return notices;
}

void writeNotices(Database& database, const core::Notices& before, const core::Notices& after) {
    touchNotices(database);
    if (before.pages != after.pages || before.drafts != after.drafts ||
        before.queue != after.queue) {
        writePages(database, after);
    }
    if (before.values != after.values) {
        for (const auto& [name, value] : after.values) {
            database.run(R"sql(
        INSERT INTO page_values VALUES ($1, $2, $3, $4) ON CONFLICT (name)
        DO UPDATE SET number = $2, updated = $3, by_hand = $4)sql",
                         name.text(), fmt::format("{}", value.number), value.updated, value.byHand);
        }
    }
    if (before.selections == after.selections) return;
    database.run("DELETE FROM page_selections");
    for (const auto& [display, page] : after.selections) {
        database.run("INSERT INTO page_selections VALUES ($1, $2)", display.text(), page.text());
    }
}

}  // namespace caviar::store
