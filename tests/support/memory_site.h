#pragma once

#include <variant>

#include "bridge/admin/apply_config.h"
#include "bridge/admin/audit.h"
#include "bridge/booking/calendar_editor.h"
#include "bridge/booking/session.h"
#include "bridge/policy/rule_table.h"
#include "bridge/site/people/accounts.h"
#include "tests/support/events.h"
#include "tests/support/memory_store.h"

namespace caviar::test {

/// A site in UTC with the users alice and bob, and the rooms oak (4 seats) and elm. Its clock shows
/// Monday 3 June 2030, 08:00, until the test changes `now`. It must pass `caviar check` at the end.
class MemorySite : public testing::Test {
protected:
    MemorySite() {
        configure("");
        write([&](service::Transaction& tx) {
            EXPECT_FALSE(service::addUser(tx, alice));
            EXPECT_FALSE(service::addUser(tx, bob));
        });
    }
    void TearDown() override { EXPECT_THAT(audit().breaches, testing::IsEmpty()); }

    /// `toml` follows oak's keys, so it may add to them and then open other sections.
    void configure(const std::string& toml) {
        const std::string text = R"(
            site = {timezone = "UTC", domains = ["example.org"]}
            [[resource]]
            id = "elm"
            name = "Elm"
            kind = "conference"
            [[resource]]
            id = "oak"
            name = "Oak"
            kind = "conference"
            seats = 4
        )" + toml;
        site = std::make_unique<service::SiteConfig>(
            config::parseSettings(text, "caviar.toml", {"UTC"}, {"en"}, service::siteRuleKeys()),
            [this] { return now; });
        service::Session(database, *site).writeUnguarded([](service::Transaction& tx) {
            service::applyConfig(tx, service::AppliedBy::Server);
        });
    }

    template <class Change>
    std::invoke_result_t<Change, service::Transaction&> write(const Change& change) {
        return service::Session(database, *site).write(change);
    }
    /// Runs a timed job once.
    void run(void (*job)(service::Session&)) {
        service::Session session(database, *site);
        job(session);
    }

    /// Saves the event `name` in the calendar of `owner`; see `lines` for the form of `entry`.
    /// Returns "booked", or the first refusal as "code: sentence".
    std::string save(const store::User& user, const std::string& owner, const std::string& name,
                     const std::string& entry, const service::SaveOptions& options = {}) {
        ical::Component calendar = ical::parse(calendarText({entry}));
        calendar.children.front().set({"UID", name});
        const auto result = write([&](service::Transaction& tx) {
            return service::CalendarEditor(tx, user).save({owner, "calendar", name},
                                                          tx.objectOf(calendar), options);
        });
        const auto* saved = std::get_if<service::Saved>(&result);
        if (saved != nullptr && saved->declined.empty()) return "booked";
        const service::Error& error =
            saved != nullptr ? saved->declined.begin()->second : std::get<service::Error>(result);
        return error.code + ": " + error.message;
    }
    /// Alice books oak, in oak's own calendar.
    std::string book(const std::string& entry, const std::string& name = "first") {
        return save(alice, "oak", name, entry);
    }
    /// Alice invites oak, from her own calendar.
    std::string invite(const std::string& entry, const std::string& name = "first") {
        return save(alice, "alice", name,
                    entry + "|ORGANIZER:mailto:alice@example.org|ATTENDEE:mailto:oak@example.org");
    }

    service::Audit audit() { return service::audit(service::Session(database, *site).read()); }
    /// Whether a booking holds oak at a time such as "20300603T090000".
    bool oakIsHeldAt(std::string_view utc) {
        const core::Tick tick = mapping::tickOf(at(utc));
        return service::Session(database, *site)
            .read()
            .ledger.isRoomTaken("oak", {tick, tick + 1}, "");
    }

    ical::Instant now = at("20300603T080000");
    MemoryStore database;
    std::unique_ptr<service::SiteConfig> site;
    store::User alice{"alice", "alice@example.org", "Alice", 0, "hash"};
    store::User bob{"bob", "bob@example.org", "Bob", 0, "hash"};
};

}  // namespace caviar::test
