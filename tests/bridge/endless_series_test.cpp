// A series without an end is judged by its first occurrences where those are enough. Whatever
// objects to it only later must still be found.

#include <fmt/core.h>

#include "tests/support/memory_site.h"

namespace caviar::test {
namespace {

using testing::HasSubstr;
using testing::Not;
using testing::StartsWith;

class EndlessSeries : public MemorySite {
protected:
    /// For an hour, from a time such as "20300603T09".
    static std::string from(const std::string& start, const std::string& rule = "DAILY") {
        return fmt::format("DTSTART:{}0000Z|DURATION:PT1H|RRULE:FREQ={}", start, rule);
    }
};

TEST_F(EndlessSeries, ARefusalByHoursNamesThirteenDatesAndSaysThatThereAreMore) {
    configure(R"(hours = "Mon-Sat 08:00-18:00")");
    const std::string refusal = invite(from("20300603T09"));
    EXPECT_THAT(refusal,
                StartsWith("outside-hours: Oak is open Mon-Sat 08:00-18:00, and Sun 9 Jun 2030"));
    EXPECT_THAT(refusal, HasSubstr("Sun 1 Sep 2030 and later dates"));
}

TEST_F(EndlessSeries, RareClashesAreNamedFromAllTheYears) {
    configure("buffer_minutes = 15");
    ASSERT_EQ(invite(from("20300610T10", "YEARLY"), "yearly"), "booked");
    const std::string refusal = invite(from("20300603T09"));
    EXPECT_THAT(refusal, StartsWith("room-taken"));
    EXPECT_THAT(refusal, HasSubstr("10 Jun 2042 and later dates"));
}

TEST_F(EndlessSeries, ToleratedClashesAreSkippedHoweverFarAhead) {
    configure("max_clashes = 21");
    ASSERT_EQ(invite(from("20300604T09", "WEEKLY;COUNT=20"), "early"), "booked");
    ASSERT_EQ(invite(from("20450604T09", "DAILY;COUNT=1"), "late"), "booked");
    EXPECT_EQ(invite(from("20300603T09")), "booked");
}

TEST_F(EndlessSeries, OneLateClashTooManyRefusesIt) {
    configure("max_clashes = 20");
    ASSERT_EQ(invite(from("20300604T09", "WEEKLY;COUNT=20"), "early"), "booked");
    ASSERT_EQ(invite(from("20450604T09", "DAILY;COUNT=1"), "late"), "booked");
    EXPECT_THAT(invite(from("20300603T09")), StartsWith("room-taken"));
}

TEST_F(EndlessSeries, AQuotaCountsOneFullWeekYearsAhead) {
    configure("quota_hours_per_week = 8");
    ASSERT_EQ(invite(from("20300603T14", "WEEKLY"), "weekly"), "booked");
    ASSERT_EQ(invite(from("20400606T16", "DAILY;COUNT=1"), "late"), "booked");
    EXPECT_THAT(invite(from("20300603T09")), HasSubstr("Mon 4 Jun 2040"));
}

TEST_F(EndlessSeries, AQuotaDoesNotCountAnExcludedDate) {
    configure("quota_hours_per_week = 8");
    ASSERT_EQ(invite(from("20300603T14", "WEEKLY") + "|EXDATE:20400604T140000Z", "weekly"),
              "booked");
    ASSERT_EQ(invite(from("20400606T16", "DAILY;COUNT=1"), "late"), "booked");
    EXPECT_EQ(invite(from("20300603T09")), "booked");
}

TEST_F(EndlessSeries, NoRoomIsOfferedWhoseRulesObjectOnlyLater) {
    ASSERT_EQ(save(bob, "elm", "taken", from("20300603T09", "DAILY;COUNT=1")), "booked");
    const auto askForElm = [&] { return save(alice, "elm", "daily", from("20300603T09")); };
    configure(R"(hours = "Mon-Sun 08:00-18:00")");
    EXPECT_THAT(askForElm(), HasSubstr("Oak is free"));
    configure("horizon_days = 3000");
    EXPECT_THAT(askForElm(), Not(HasSubstr("Oak is free")));
    configure(R"(hours = "Mon-Fri 08:00-18:00")");
    EXPECT_THAT(askForElm(), Not(HasSubstr("Oak is free")));
}

}  // namespace
}  // namespace caviar::test
