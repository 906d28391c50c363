// Each of a site's rules at its boundaries, in London, where the clocks go forward on Sunday
// 31 March 2030 and back on Sunday 27 October.

#include "core/rules/rules.h"

#include <gmock/gmock.h>

#include "config/rules.h"
#include "core/rules/neighbours.h"
#include "mapping/ical/system_zone.h"
#include "mapping/text/wording.h"
#include "tests/support/premises.h"

namespace caviar::test {
namespace {

class SiteRules : public testing::Test {
protected:
    static Tick date(const std::string& day) { return mapping::readDate("2030-" + day).value(); }

    Tick at(const std::string& day, double hours) const {
        return mapping::instantAt(date(day) + static_cast<Tick>(hours * hour), *zone_.zone());
    }
    Interval span(const std::string& day, double from, double to) const {
        return {at(day, from), at(day, to)};
    }
    const SiteClock& clock() const { return *zone_.clock(); }

    Intervals outside(const char* hours, Interval time) const {
        return outsideHours({time}, config::parseHours(hours).value(), clock(),
                            [&](Tick wall) { return mapping::instantAt(wall, *zone_.zone()); });
    }

private:
    mapping::SiteZone zone_{ical::systemZone("Europe/London")};
};

TEST_F(SiteRules, TheHorizonIsTheEndOfTheLastDate) {
    for (const double now : {0.0, 23.75}) {
        EXPECT_EQ(horizonOf(at("03-29", now), 3, clock()), at("04-02", 0));
    }
    const Tick horizon = at("04-02", 0);
    EXPECT_TRUE(tooFarAhead({{horizon - 1, horizon + hour}}, horizon).empty());
    EXPECT_FALSE(tooFarAhead({{horizon, horizon + hour}}, horizon).empty());
}

TEST_F(SiteRules, NoticeIsTimeThatPassesFromThePresentMinute) {
    const Tick now = at("03-31", 0.5) + 59;
    EXPECT_TRUE(tooSoon({span("03-31", 2.5, 4)}, now, hour).empty());
    EXPECT_EQ(tooSoon({span("03-31", 2.25, 4)}, now, hour), Intervals{span("03-31", 2.25, 2.5)});
    EXPECT_TRUE(tooSoon({span("03-31", 0.5, 4)}, now, 0).empty());
}

TEST_F(SiteRules, ALengthIsTimeThatPassesAndEachOccurrenceHasItsOwn) {
    EXPECT_TRUE(tooShort({span("06-03", 0, 3)}, 3 * hour).empty());
    EXPECT_FALSE(tooShort({span("03-31", 0, 3)}, 3 * hour).empty());
    EXPECT_TRUE(tooLong({span("06-03", 0, 3), span("06-03", 3, 6)}, 3 * hour).empty());
    EXPECT_FALSE(tooLong({span("06-03", 0, 3)}, 3 * hour - 1).empty());
    EXPECT_FALSE(tooLong({span("10-27", 0, 3)}, 3 * hour).empty());
}

TEST_F(SiteRules, HoursFollowTheWallClock) {
    for (const char* day : {"03-29", "04-01", "10-25", "10-28"}) {
        EXPECT_TRUE(outside("Mon-Fri 08:00-18:00", span(day, 8, 18)).empty());
        EXPECT_EQ(outside("Mon-Fri 08:00-18:00", span(day, 7.75, 18.25)),
                  (Intervals{span(day, 7.75, 8), span(day, 18, 18.25)}));
    }
    EXPECT_FALSE(outside("Mon-Fri 08:00-18:00", span("03-30", 9, 10)).empty());
    EXPECT_TRUE(outside("Sun 00:00-09:00", span("03-31", 0, 9)).empty());
    EXPECT_FALSE(outside("Sun 00:00-09:00", span("03-31", 9, 9.5)).empty());
    EXPECT_TRUE(outside("Sun 22:00-06:00", span("04-01", 1, 6)).empty());
    EXPECT_TRUE(outside("00:00-24:00", span("10-20", 0, 24 * 20)).empty());
}

TEST_F(SiteRules, HoursAreReadAsPeopleWriteThem) {
    const auto plain =
        config::parseHours("Fri 08:00-12:00, Fri 13:00-17:00, Sat 08:00-12:00, Sat 13:00-17:00");
    ASSERT_EQ(plain.value().size(), 4U);
    for (const char* each :
         {"fri-sat 8:00-12:00 13:00-17:00", "Friday, Saturday 08:00 – 12:00; 13:00–17:00"}) {
        EXPECT_EQ(config::parseHours(each), plain) << each;
    }
    EXPECT_EQ(config::parseHours("Sun-Mon 08:00-09:00").value().size(), 2U);
    for (const char* each : {"", "Mon", "Mon 8-18", "Mun 08:00-18:00", "Mon 08:00-25:00",
                             "Mon 08:00-08:00", "08:00-18:00 Mon"}) {
        EXPECT_FALSE(config::parseHours(each)) << each;
    }
}

TEST_F(SiteRules, AClosedDateIsAsLongAsItIsOnSite) {
    const Times closed{{date("10-27"), date("10-28")}};
    EXPECT_TRUE(onDates({span("10-26", 20, 24), span("10-28", 0, 1)}, closed, clock()).empty());
    EXPECT_EQ(onDates({span("10-26", 0, 72)}, closed, clock()),
              (Intervals{{at("10-27", 0), at("10-27", 0) + 25 * hour}}));
}

TEST_F(SiteRules, BookersAreKnownByNameOrAddress) {
    EXPECT_TRUE(mayBook({"bob", "a@example.org"}, {"alice", "a@example.org"}));
    EXPECT_FALSE(mayBook({"bob"}, {"alice", "a@example.org"}));
    EXPECT_FALSE(mayBook({}, {"alice"}));
}

TEST_F(SiteRules, SeatsAreCountedUnlessTheMeetingWasOverThemAlready) {
    EXPECT_FALSE(hasTooManyPeople(8, 0, true, 8));
    EXPECT_TRUE(hasTooManyPeople(9, 0, true, 8));
    EXPECT_TRUE(hasTooManyPeople(9, 8, false, 8));
    EXPECT_FALSE(hasTooManyPeople(10, 9, false, 8));
    EXPECT_TRUE(hasTooManyPeople(9, 9, true, 8));
    EXPECT_FALSE(hasTooManyPeople(99, 0, true, 0));
}

TEST_F(SiteRules, AQuotaIsForAWeekFromMonday) {
    const Intervals others{span("03-25", 0, 2)};
    const auto over = [&](Interval wanted, const Intervals& held = {}) {
        return overQuota({wanted}, held, others, 3 * hour, clock());
    };
    EXPECT_TRUE(over(span("03-31", 23, 27)).empty());
    EXPECT_EQ(over(span("03-31", 22.75, 24)), (Intervals{{at("03-25", 0), at("04-01", 0)}}));
    EXPECT_TRUE(over(span("03-31", 0, 2)).empty());
    EXPECT_TRUE(over(span("03-27", 9, 14), {span("03-26", 9, 14)}).empty());
}

TEST_F(SiteRules, ASeriesMayHaveAsManyClashesAsEveryLimitAllows) {
    Policy policy;
    EXPECT_FALSE(toleratesClashes(policy, 1, 10));
    policy.mostClashes = 2;
    EXPECT_TRUE(toleratesClashes(policy, 2, 3));
    EXPECT_FALSE(toleratesClashes(policy, 3, 100));
    EXPECT_FALSE(toleratesClashes(policy, 2, 2));
    policy.mostClashesPercent = 20;
    EXPECT_TRUE(toleratesClashes(policy, 2, 10));
    EXPECT_FALSE(toleratesClashes(policy, 2, 9));
}

TEST_F(SiteRules, NeighboursKeepTheirGapFromOtherMeetingsOnly) {
    MemoryLedger ledger;
    Conference conference(ledger);
    const ConferenceRoom north("north");
    const Meeting first("first");
    const Meeting second("second");
    ASSERT_FALSE(conference.book({span("03-31", 0, 0.75)}, north, first, {}));
    const Neighbours near{{ConferenceRoom("hall"), 0}, {north, hour / 2}};
    const auto refusal = [&](const Meeting& own, Interval time, const Times& held = {}) {
        return requireClear(conference.rooms(), near, own, {time}, held);
    };
    EXPECT_FALSE(refusal(second, span("03-31", 2.25, 3)));
    EXPECT_EQ(refusal(second, span("03-31", 2, 3)).value().subject, "north");
    EXPECT_FALSE(refusal(second, span("03-30", 23, 23.5)));
    EXPECT_TRUE(refusal(second, {at("03-30", 23), at("03-30", 23.5) + 1}));
    EXPECT_FALSE(refusal(first, span("03-31", 0, 3)));
    EXPECT_FALSE(refusal(second, span("03-31", 2, 4), {span("03-31", 2, 3)}));

    ASSERT_FALSE(conference.book({span("03-31", 2, 3)}, north, second, {}));
    EXPECT_EQ(tooClose(conference.rooms(), north, near).size(), 1U);
}

}  // namespace
}  // namespace caviar::test
