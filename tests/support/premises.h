#pragma once

#include <sstream>

#include <gtest/gtest.h>

#include "bridge/store/events/sql_ledger.h"
#include "bridge/store/sqlite/format.h"
#include "core/memory_ledger.h"
#include "core/site.h"
#include "tests/support/postgres.h"

namespace caviar::core {

inline std::ostream& operator<<(std::ostream& out, Interval span) {
    return out << '[' << span.begin << ", " << span.end << ')';
}

}  // namespace caviar::core

namespace caviar::test {

using namespace core;

constexpr Tick hour = 3'600;

/// A zone six hours east of UTC, so that dates and UTC days differ.
class EastClock final : public SiteClock {
public:
    static constexpr Tick offset = 6 * hour;

    Tick dateOf(Tick instant) const override {
        return instant + offset - ((instant + offset) % oneDay + oneDay) % oneDay;
    }
    Tick startOf(Tick date) const override { return date - offset; }
};

/// Dining rooms have five seats, and vehicles, whose names begin with "van", two.
class TestPremises final : public Premises {
public:
    std::shared_ptr<const SiteClock> clock() const override { return clock_; }
    int seatsOf(std::string_view resource) const override {
        return resource.starts_with("van") ? 2 : 5;
    }

private:
    std::shared_ptr<const SiteClock> clock_ = std::make_shared<EastClock>();
};

/// `length` ticks in every `period`, from `first` on.
class Every final : public Rule {
public:
    Every(Tick first, Tick length, Tick period)
        : first_(first),
          length_(length),
          period_(period),
          text_(std::to_string(first) + ' ' + std::to_string(length) + ' ' +
                std::to_string(period)) {}

    Intervals meeting(Interval span) const override {
        std::vector<Interval> found;
        const Tick skipped = std::max<Tick>(0, (span.begin - length_ - first_) / period_);
        for (Tick begin = first_ + skipped * period_;
             begin < span.end && found.size() < mostOccurrences; begin += period_) {
            if (span.meets({begin, begin + length_})) found.push_back({begin, begin + length_});
        }
        return Intervals(std::move(found));
    }
    Tick start() const override { return first_; }
    const std::string& text() const override { return text_; }

private:
    Tick first_;
    Tick length_;
    Tick period_;
    std::string text_;
};

inline Times every(Tick first, Tick length, Tick period, Intervals except = {}) {
    return Times({}, {{std::make_shared<Every>(first, length, period), std::move(except)}});
}

inline std::shared_ptr<const Rule> readTestRule(std::string_view text) {
    if (text.starts_with(datesRulePrefix)) {
        return datesRule(readTestRule(text.substr(datesRulePrefix.size())), TestPremises().clock());
    }
    std::istringstream words{std::string(text)};
    Tick first = 0;
    Tick length = 0;
    Tick period = 0;
    words >> first >> length >> period;
    return std::make_shared<Every>(first, length, period);
}

enum class Kept : std::uint8_t { InMemory, InSqlite, InPostgres };

inline std::ostream& operator<<(std::ostream& out, Kept kept) {
    constexpr std::array names{"InMemory", "InSqlite", "InPostgres"};
    return out << names.at(static_cast<std::size_t>(kept));
}

inline auto everyLedger() {
    return testing::Values(Kept::InMemory, Kept::InSqlite, Kept::InPostgres);
}

/// An empty ledger of any kind.
class FreshLedger {
public:
    explicit FreshLedger(Kept kept) {
        if (kept == Kept::InMemory) return;
        if (kept == Kept::InPostgres) {
            postgres_ = &emptied<store::postgres::Connection>(freshPostgres);
        }
        ledger_ = std::make_unique<store::SqlLedger>(
            postgres_ != nullptr ? *postgres_
                                 : emptied<store::sqlite::Connection>([] { return ":memory:"; }),
            readTestRule);
    }

    Ledger& operator*() { return *ledger_; }

    /// So that it can be made to break a law.
    void dropConstraints() {
        if (postgres_ == nullptr) return;
        postgres_->script(
            "ALTER TABLE holds DROP CONSTRAINT one_holder_at_a_time, DROP CONSTRAINT "
            "one_place_at_a_time");
    }

private:
    /// It is opened once, and what each test writes is rolled back.
    template <class Connection>
    static store::Database& emptied(const auto& place) {
        static Connection database(place());
        [[maybe_unused]] static const bool migrated = (migrate(database), true);
        database.rollBack();
        database.run("BEGIN");
        return database;
    }

    store::Database* postgres_ = nullptr;
    std::unique_ptr<Ledger> ledger_ = std::make_unique<MemoryLedger>();
};

}  // namespace caviar::test
