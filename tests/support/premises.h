#pragma once

#include <sstream>

#include "bridge/store/schema.h"
#include "bridge/store/sql_ledger.h"
#include "core/memory_ledger.h"
#include "core/site.h"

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

enum class Kept : std::uint8_t { InMemory, InSqlite };

inline std::ostream& operator<<(std::ostream& out, Kept kept) {
    return out << (kept == Kept::InMemory ? "InMemory" : "InSqlite");
}

/// An empty ledger of either kind.
class FreshLedger {
public:
    explicit FreshLedger(Kept kept) {
        if (kept == Kept::InMemory) return;
        static store::Database database = [] {
            store::Database made(":memory:");
            store::migrate(made);
            return made;
        }();
        database.script("DELETE FROM holds; DELETE FROM endless_holds");
        ledger_ = std::make_unique<store::SqlLedger>(database, readTestRule);
    }

    Ledger& operator*() { return *ledger_; }

private:
    std::unique_ptr<Ledger> ledger_ = std::make_unique<MemoryLedger>();
};

}  // namespace caviar::test
