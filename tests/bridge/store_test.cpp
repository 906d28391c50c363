#include <thread>

#include "bridge/admin/apply_config.h"
#include "bridge/admin/audit.h"
#include "bridge/admin/retention.h"
#include "bridge/booking/calendar_editor.h"
#include "bridge/booking/session.h"
#include "bridge/site/people/accounts.h"
#include "bridge/store/exchange/mail_queue.h"
#include "bridge/store/facts.h"
#include "bridge/store/postgres/store.h"
#include "bridge/store/random.h"
#include "bridge/store/sqlite/store.h"
#include "config/examples.h"
#include "tests/support/events.h"
#include "tests/support/postgres.h"

namespace caviar::test {
namespace {

using service::Transaction;

enum class System : std::uint8_t { Sqlite, Postgres };

std::ostream& operator<<(std::ostream& out, System system) {
    return out << (system == System::Sqlite ? "Sqlite" : "Postgres");
}

class Stored : public testing::TestWithParam<System> {
protected:
    Stored() { std::filesystem::create_directory(folder); }
    ~Stored() override { std::filesystem::remove_all(folder); }

    /// As another process would.
    std::unique_ptr<store::Store> open() {
        if (GetParam() == System::Sqlite) return std::make_unique<store::sqlite::Store>(file);
        if (!address_) address_ = freshPostgres();
        return std::make_unique<store::postgres::Store>(*address_, 24);
    }

    std::filesystem::path folder =
        std::filesystem::temp_directory_path() / ("caviar-test-" + store::randomHex(8));
    std::filesystem::path file = folder / "caviar.db";

private:
    std::optional<store::postgres::Address> address_;
};

INSTANTIATE_TEST_SUITE_P(Systems, Stored, testing::Values(System::Sqlite, System::Postgres),
                         testing::PrintToStringParamName());

/// Eight threads count from 0 to 19 each.
void inCrowd(const std::function<void(int writer, int number)>& task) {
    std::vector<std::jthread> writers;
    writers.reserve(8);
    for (int writer = 0; writer < 8; ++writer) {
        writers.emplace_back([&task, writer] {
            for (int number = 0; number < 20; ++number) task(writer, number);
        });
    }
}

std::vector<std::string> textsOf(store::Store& store, const char* sql) {
    return store::Store::Snapshot(store).database().query(sql).all(store::firstText);
}

TEST_P(Stored, AChangeThatThrowsIsUndoneAloneEvenInASharedCommit) {
    const auto store = open();
    std::atomic<int> thrown = 0;
    inCrowd([&](int writer, int number) {
        const auto change = [&](store::Database& database) {
            store::Facts(database).set(std::to_string(writer * 100 + number),
                                       number % 2 == 0 ? "kept" : "undone");
            if (number % 2 == 1) throw std::domain_error("no");
        };
        try {
            store->write(change, store::Size::Small);
        } catch (const std::domain_error&) {
            ++thrown;
        }
    });
    EXPECT_EQ(thrown, 80);
    EXPECT_THAT(textsOf(*store, "SELECT value || count(*) FROM facts GROUP BY value"),
                testing::ElementsAre("kept80"));
}

/// Each writes a row of its own, so that only the subject stands between them.
TEST_P(Stored, ChangesThatDependOnOneSubjectSeeEachOtherEvenFromAnUndoneSavepoint) {
    const std::array stores{open(), open()};
    inCrowd([&](int writer, int number) {
        const auto change = [&](store::Database& database) {
            std::string count;
            {
                const store::Savepoint undone(database);
                count =
                    database.query("SELECT count(*) FROM facts").first(store::firstText).value();
                writer == 0 ? database.dependOnEverything() : database.dependOn({"count"});
            }
            store::Facts(database).set(std::to_string(writer * 100 + number), count);
        };
        stores.at(static_cast<std::size_t>(writer % 2))->write(change, store::Size::Small);
    });
    EXPECT_THAT(textsOf(*stores[0], "SELECT DISTINCT value FROM facts"), testing::SizeIs(160));
}

TEST_P(Stored, AnyBytesAreKeptAndFoundAgain) {
    using namespace std::string_literals;
    const std::set<std::string> texts{"",
                                      "a\0b"s,
                                      "a\0c"s,
                                      "\xFF",
                                      "\xC3",
                                      "\xC3\xA9\xE9",
                                      "\xED\xA0\x80",
                                      "\xF4\x8F\xBF\xBF",
                                      "\xF4\x8F\xBB\xBF",
                                      "\xF4\x8F",
                                      "'?1 \\"};
    const auto store = open();
    store->write(
        [&](store::Database& database) {
            for (const std::string& each : texts) store::Facts(database).set(each, each);
        },
        store::Size::Small);
    store->copyTo(folder / "copy");
    store->replaceWith(folder / "copy");
    EXPECT_THAT(textsOf(*store, "SELECT name FROM facts"),
                testing::UnorderedElementsAreArray(texts));
    store::Store::Snapshot snapshot(*store);
    for (const std::string& each : texts) {
        EXPECT_EQ(store::Facts(snapshot.database()).get(each), each);
    }
}

TEST_P(Stored, TheNumberOfALetterThatIsGoneIsNotUsedAgainInACopy) {
    const auto sendOne = [](store::Store& store) {
        store::OutgoingMail::Id id{};
        store.write(
            [&](store::Database& database) {
                id = store::MailQueue(database).add({{"vera@guest.example"}}, 0);
                store::MailQueue(database).remove(id);
            },
            store::Size::Small);
        return static_cast<int>(id);
    };
    const auto store = open();
    EXPECT_EQ(sendOne(*store), 1);
    store->copyTo(folder / "copy");
    EXPECT_EQ(sendOne(*std::make_unique<store::sqlite::Store>(folder / "copy")), 2);
    store->replaceWith(folder / "copy");
    EXPECT_EQ(sendOne(*store), 3);
}

TEST_P(Stored, ALockKeepsOutThisProcessAndOthersUntilItEnds) {
    const std::array stores{open(), open()};
    std::unique_ptr<store::Lock> lock = stores[0]->tryLock("mail");
    ASSERT_TRUE(lock && lock->stands());
    for (const auto& each : stores) {
        EXPECT_FALSE(each->tryLock("mail"));
        EXPECT_TRUE(each->tryLock("other"));
    }
    lock = nullptr;
    EXPECT_TRUE(stores[1]->tryLock("mail"));
}

TEST_P(Stored, EveryCommitIsFlushedToDisk) {
    const bool inFile = GetParam() == System::Sqlite;
    open()->write(
        [&](store::Database& database) {
            // The tests' PostgreSQL is set up with it off.
            EXPECT_EQ(database.query(inFile ? "PRAGMA synchronous" : "SHOW synchronous_commit")
                          .first(store::firstText),
                      inFile ? "2" : "on");
            if (inFile) {
                EXPECT_EQ(database.query("PRAGMA journal_mode").first(store::firstText), "wal");
            }
        },
        store::Size::Small);
}

/// Counted in index entries and rows, as a new database plans it and as one with statistics does.
TEST(Postgres, ASearchOfTheLedgerReadsNothingOfTheHistory) {
    store::postgres::Connection database(freshPostgres());
    migrate(database);
    database.script(R"sql(
        BEGIN; INSERT INTO holds SELECT 1, 'oak', 0, 86400 * day, 86400 * day + 60, 'm' FROM generate_series(1, 3000) AS day)sql");
    const auto read = [&] {
        return database
            .query(R"sql(
            SELECT sum(pg_stat_get_xact_tuples_returned(indexrelid)) FROM pg_index WHERE indrelid = 'holds'::regclass)sql")
            .first(store::firstInteger)
            .value();
    };
    const store::SqlLedger ledger(database, {});
    const core::Interval span{2'900 * core::oneDay, 2'900 * core::oneDay + 1};
    for (int round = 0; round < 2; ++round) {
        const std::int64_t before = read();
        EXPECT_THAT(ledger.find(core::Part::ConferenceRooms, core::Side::Resource, "oak", {span}),
                    testing::SizeIs(1));
        EXPECT_THAT(ledger.find(core::Part::ConferenceRooms, core::Side::User, "m", {span}),
                    testing::SizeIs(1));
        EXPECT_THAT(read() - before, testing::AllOf(testing::Ge(2), testing::Lt(10)));
        database.script("ANALYZE holds");
    }
}

std::vector<std::string> applyConfig(Transaction& tx) {
    return service::applyConfig(tx, service::AppliedBy::Command);
}

class Booked : public Stored {
protected:
    Booked() {
        service::Session(*store, config).writeUnguarded([&](Transaction& tx) {
            applyConfig(tx);
            EXPECT_FALSE(service::addUser(tx, alice));
            for (const std::string name : {"first", "second"}) {
                ical::Component calendar =
                    ical::parse(calendarText({"DTSTART:20300603T090000|DURATION:PT1H"}));
                calendar.children[0].set({"UID", name});
                EXPECT_EQ(
                    service::CalendarEditor(tx, alice)
                        .save({"oak", "calendar", name}, tx.objectOf(calendar), {.slips = true})
                        .index(),
                    0U);
            }
            return true;
        });
    }

    std::unique_ptr<store::Store> store = open();
    service::SiteConfig config{
        config::parseSettings(config::demoFile("Europe/London"), file, {"Europe/London"})};
    store::User alice{"alice", "alice@example.org", "Alice", 0, "hash"};
};

INSTANTIATE_TEST_SUITE_P(Systems, Booked, testing::Values(System::Sqlite, System::Postgres),
                         testing::PrintToStringParamName());

TEST_P(Booked, AnUntouchedSlipIsClearedAfterAWeek) {
    const auto leftAfter = [&](int days) {
        const service::SiteConfig later(
            config.settings(), [days] { return service::currentTime() + ical::Days(days); });
        service::Session session(*store, later);
        clearStale(session);
        return service::audit(session.read()).objects;
    };
    EXPECT_EQ(leftAfter(6), 2U);
    EXPECT_EQ(leftAfter(8), 1U);
}

TEST_P(Booked, ANewZoneDatabaseHasTheBookingsWorkedOutAfresh) {
    service::Session session(*store, config);
    session.writeUnguarded([](Transaction& tx) {
        // As if the old rules had put 09:00 an hour later.
        tx.database.script(
            "UPDATE facts SET value = 'older' WHERE name = 'zone database';"
            "UPDATE holds SET begins = begins + 3600, ends = ends + 3600;"
            "UPDATE texts SET booking = replace(booking, '1906704000 1906707600', '1906707600 "
            "1906711200')");
        return true;
    });
    ASSERT_THAT(service::audit(session.read()).breaches, testing::Not(testing::IsEmpty()));
    EXPECT_THAT(session.writeUnguarded(applyConfig), testing::IsEmpty());
    EXPECT_THAT(service::audit(session.read()).breaches, testing::IsEmpty());
}

}  // namespace
}  // namespace caviar::test
