#include <thread>

#include "bridge/service/accounts.h"
#include "bridge/service/adoption.h"
#include "bridge/service/audit.h"
#include "bridge/service/session.h"
#include "bridge/service/slips.h"
#include "bridge/service/write_path.h"
#include "bridge/store/random.h"
#include "config/examples.h"
#include "tests/support/events.h"

namespace caviar::test {
namespace {

using service::Work;

class Stored : public testing::Test {
protected:
    Stored() { std::filesystem::create_directory(folder); }
    ~Stored() override { std::filesystem::remove_all(folder); }

    std::filesystem::path folder =
        std::filesystem::temp_directory_path() / ("caviar-test-" + store::randomHex(8));
    std::filesystem::path file = folder / "caviar.db";
};

TEST_F(Stored, AChangeThatThrowsIsUndoneAloneEvenInASharedCommit) {
    store::Store store(file);
    std::vector<std::jthread> writers;
    writers.reserve(8);
    for (int writer = 0; writer < 8; ++writer) {
        writers.emplace_back([&store, writer] {
            for (int number = 0; number < 20; ++number) {
                const auto change = [&](store::Database& database) {
                    store::Facts(database).set(std::to_string(writer * 100 + number),
                                               number % 2 == 0 ? "kept" : "undone");
                    if (number % 2 == 1) throw std::runtime_error("no");
                };
                if (number % 2 == 0) store.write(change);
                if (number % 2 == 1) {
                    EXPECT_THROW(store.write(change), std::runtime_error);
                }
            }
        });
    }
    writers.clear();
    EXPECT_THAT(store::Store::Snapshot(store)
                    .database()
                    .query("SELECT value || count(*) FROM facts GROUP BY value")
                    .all(store::firstText),
                testing::ElementsAre("kept80"));
}

TEST_F(Stored, EveryCommitIsFlushedToDisk) {
    store::Store(file).write([](store::Database& database) {
        EXPECT_EQ(database.query("PRAGMA synchronous").first(store::firstInteger), 2);
        EXPECT_EQ(database.query("PRAGMA journal_mode").first(store::firstText), "wal");
    });
}

std::vector<std::string> adopt(Work& work) {
    return service::adopt(work, service::Adopter::Command);
}

class Booked : public Stored {
protected:
    Booked() {
        service::Session(store, setup).write([&](Work& work) {
            adopt(work);
            EXPECT_FALSE(service::addUser(work, alice));
            for (const std::string name : {"first", "second"}) {
                ical::Component calendar =
                    ical::parse(calendarText({"DTSTART:20300603T090000|DURATION:PT1H"}));
                calendar.children[0].set({"UID", name});
                EXPECT_EQ(
                    service::WritePath(work, alice)
                        .save({"oak", "calendar", name}, work.objectOf(calendar), {.slips = true})
                        .index(),
                    0U);
            }
            return true;
        });
    }

    store::Store store{file};
    service::Setup setup{
        config::parseSettings(config::demoFile("Europe/London"), file, {"Europe/London"})};
    store::User alice{"alice", "alice@example.org", "Alice", 0, "hash"};
};

TEST_F(Booked, AnUntouchedSlipIsClearedAfterAWeek) {
    const auto leftAfter = [&](int days) {
        service::Session session(store, setup, service::currentTime() + ical::Days(days));
        clearStale(session);
        return service::audit(session.read()).objects;
    };
    EXPECT_EQ(leftAfter(6), 2U);
    EXPECT_EQ(leftAfter(8), 1U);
}

TEST_F(Booked, ANewZoneDatabaseHasTheBookingsWorkedOutAfresh) {
    service::Session session(store, setup);
    session.write([](Work& work) {
        // As if the old rules had put 09:00 an hour later.
        work.database.script(
            "UPDATE facts SET value = 'older' WHERE name = 'zone database';"
            "UPDATE holds SET begins = begins + 3600, ends = ends + 3600;"
            "UPDATE texts SET booking = replace(booking, '1906704000 1906707600', '1906707600 "
            "1906711200')");
        return true;
    });
    ASSERT_THAT(service::audit(session.read()).breaches, testing::Not(testing::IsEmpty()));
    EXPECT_THAT(session.write(adopt), testing::IsEmpty());
    EXPECT_THAT(service::audit(session.read()).breaches, testing::IsEmpty());
}

}  // namespace
}  // namespace caviar::test
