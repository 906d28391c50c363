#include <gtest/gtest.h>

#include <stdexcept>

#include "bridge/store/facts.h"
#include "bridge/store/postgres/store.h"
#include "tests/support/postgres.h"

namespace caviar::test {
namespace {

class ReadCache : public testing::Test {
protected:
    /// Returns how many attempts the change took.
    int write(const std::function<void(store::Database&, store::Facts&)>& change,
              store::Size size = store::Size::Small) {
        int attempts = 0;
        store_.write(
            [&](store::Database& database) {
                ++attempts;
                store::Facts facts(database);
                change(database, facts);
            },
            size);
        return attempts;
    }

    std::optional<std::string> stored(const char* name) {
        return store::Facts(store::Store::Snapshot(store_).database()).get(name);
    }

    /// Reads "a" ahead as if the write that follows left it alone, and copies it to "copy".
    static auto copyAfterWriting(const char* name) {
        return [name](store::Database& database, store::Facts& facts) {
            database.readAhead([&] { facts.get("a"); }, {.despiteWrites = true});
            facts.set(name, "new");
            facts.set("copy", facts.get("a").value_or("none"));
        };
    }

private:
    store::postgres::Store store_{freshPostgres(), 5};
};

TEST_F(ReadCache, AChangeSeesItsOwnWritesAndWhatItHasUndone) {
    const int attempts = write([](store::Database& database, store::Facts& facts) {
        facts.set("a", "1");
        {
            const store::Savepoint undone(database);
            facts.set("a", "2");
            EXPECT_EQ(facts.get("a"), "2");
        }
        EXPECT_EQ(facts.get("a"), "1");
    });
    EXPECT_EQ(attempts, 1);
}

TEST_F(ReadCache, ARightGuessCostsNoSecondAttempt) {
    EXPECT_EQ(write(copyAfterWriting("b")), 1);
    EXPECT_EQ(stored("copy"), "none");
}

TEST_F(ReadCache, AWrongGuessIsNeverCommitted) {
    EXPECT_EQ(write(copyAfterWriting("a")), 2);
    EXPECT_EQ(stored("copy"), "new");
}

TEST_F(ReadCache, WhatAWrongGuessThrowsDoesNotComeOut) {
    EXPECT_NO_THROW(write([](store::Database& database, store::Facts& facts) {
        database.readAhead([&] { facts.get("a"); }, {.despiteWrites = true});
        facts.set("a", "new");
        if (!facts.get("a")) throw std::domain_error("It is missing.");
    }));
}

TEST_F(ReadCache, ABulkChangeRunsOnceAndSoNeverGuesses) {
    EXPECT_EQ(write(copyAfterWriting("a"), store::Size::Bulk), 1);
    EXPECT_EQ(stored("copy"), "new");
}

TEST_F(ReadCache, ReadingAheadWritesNothingAndThrowsNothing) {
    write([](store::Database& database, store::Facts& facts) {
        database.readAhead([&] {
            facts.set("a", "1");
            throw std::domain_error("A row is missing.");
        });
    });
    EXPECT_EQ(stored("a"), std::nullopt);
}

}  // namespace
}  // namespace caviar::test
