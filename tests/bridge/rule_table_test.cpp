#include <filesystem>
#include <fstream>

#include "bridge/store/events/closures.h"
#include "bridge/store/random.h"
#include "tests/support/memory_site.h"

namespace caviar::test {
namespace {

using testing::HasSubstr;
using testing::StartsWith;

class RuleTable : public MemorySite {
protected:
    void closeOakOn(std::string_view midnight) {
        const core::Tick date = mapping::tickOf(at(midnight));
        write([&](service::Transaction& tx) {
            store::Closures(tx.database).add({"oak", {date, date + core::oneDay}, "painting"});
        });
    }
};

TEST_F(RuleTable, OpeningHoursIncludeTheirLastMinute) {
    configure(R"(hours = "Mon-Fri 09:00-17:00")");
    EXPECT_EQ(book("DTSTART:20300603T163000Z|DURATION:PT1H"),
              "outside-hours: Oak is open Mon-Fri 09:00-17:00, and Mon 3 Jun 2030, 16:30-17:30 is "
              "outside those hours. Elm is free then.");
    EXPECT_EQ(book("DTSTART:20300603T160000Z|DURATION:PT1H"), "booked");
}

TEST_F(RuleTable, AHolidayIsRefused) {
    const auto file = std::filesystem::temp_directory_path() / ("caviar-" + store::randomHex(8));
    std::ofstream(file) << calendarText({"DTSTART;VALUE=DATE:20300604"});
    configure("holidays = '" + file.string() + "'");
    std::filesystem::remove(file);
    EXPECT_THAT(
        book("DTSTART:20300604T090000Z|DURATION:PT1H"),
        StartsWith("outside-hours: Oak is not open on Tue 4 Jun 2030, which is a holiday."));
    EXPECT_EQ(book("DTSTART:20300605T090000Z|DURATION:PT1H"), "booked");
}

TEST_F(RuleTable, NoticeIsCountedFromTheClock) {
    configure("notice_minutes = 60");
    EXPECT_EQ(book("DTSTART:20300603T090000Z|DURATION:PT1H"), "booked");
    now = at("20300603T090100");
    EXPECT_THAT(
        book("DTSTART:20300603T100000Z|DURATION:PT1H", "second"),
        StartsWith("too-soon: Oak must be booked 1 hour ahead. The earliest start is at 10:01."));
}

TEST_F(RuleTable, TheHorizonMovesAtMidnight) {
    configure("horizon_days = 2");
    now = at("20300603T235959");
    EXPECT_THAT(book("DTSTART:20300606T090000Z|DURATION:PT1H"),
                StartsWith("too-far-ahead: Oak can be booked 2 days ahead, which is until Wed 5 "
                           "Jun 2030, and this reaches Thu 6 Jun 2030."));
    now = at("20300604T000000");
    EXPECT_EQ(book("DTSTART:20300606T090000Z|DURATION:PT1H"), "booked");
}

TEST_F(RuleTable, ALengthIsBetweenItsLimits) {
    configure("min_minutes = 30\nmax_minutes = 90");
    EXPECT_THAT(book("DTSTART:20300603T090000Z|DURATION:PT29M"),
                StartsWith("too-short: Oak is booked for 30 minutes at least"));
    EXPECT_THAT(book("DTSTART:20300603T090000Z|DURATION:PT91M"),
                StartsWith("too-long: Oak is booked for 90 minutes at most"));
    EXPECT_EQ(book("DTSTART:20300603T090000Z|DURATION:PT90M"), "booked");
    EXPECT_EQ(book("DTSTART:20300603T090000Z|DURATION:PT30M"), "booked");
}

TEST_F(RuleTable, EveryoneNeedsASeat) {
    configure("enforce_seats = true");
    const std::string four =
        "DTSTART:20300603T090000Z|DURATION:PT1H|ATTENDEE:mailto:b@example.org"
        "|ATTENDEE:mailto:c@example.org|ATTENDEE:mailto:d@example.org";
    EXPECT_THAT(invite(four + "|ATTENDEE:mailto:e@example.org"),
                StartsWith("too-many-people: Oak has 4 seats, and this meeting has 5 people."));
    EXPECT_EQ(invite(four, "second"), "booked");
}

TEST_F(RuleTable, OnlyBookersAndManagersMayBook) {
    configure("bookers = ['carol']\nmanagers = ['bob']");
    EXPECT_THAT(invite("DTSTART:20300603T090000Z|DURATION:PT1H"),
                StartsWith("not-allowed: You are not among those who may book Oak. Ask Bob."));
    EXPECT_EQ(save(bob, "oak", "his", "DTSTART:20300603T090000Z|DURATION:PT1H"), "booked");
}

TEST_F(RuleTable, AQuotaIsForOneOrganizerAndOneWeek) {
    configure("quota_hours_per_week = 3");
    EXPECT_EQ(book("DTSTART:20300603T090000Z|DURATION:PT2H"), "booked");
    EXPECT_THAT(book("DTSTART:20300609T090000Z|DURATION:PT2H", "second"),
                StartsWith("over-quota: Each organizer may have Oak for 3 hours a week. In the "
                           "week of Mon 3 Jun 2030 you have 2 hours besides this."));
    EXPECT_EQ(save(bob, "oak", "his", "DTSTART:20300609T090000Z|DURATION:PT2H"), "booked");
    EXPECT_EQ(book("DTSTART:20300610T090000Z|DURATION:PT2H", "second"), "booked");
}

TEST_F(RuleTable, AClosureNeedsNoKey) {
    closeOakOn("20300604T000000");
    EXPECT_THAT(book("DTSTART:20300604T090000Z|DURATION:PT1H"),
                StartsWith("closed: Oak is closed on Tue 4 Jun 2030 (painting)."));
}

TEST_F(RuleTable, TheOrganizerHearsTheFirstRuleThatObjects) {
    // A series that breaks them all. They are taken away from the first on.
    const std::vector<std::pair<std::string, std::string>> rules{
        {"not-allowed", "bookers = ['bob']"},           {"too-far-ahead", "horizon_days = 0"},
        {"too-soon", "notice_minutes = 600"},           {"too-long", "max_minutes = 30"},
        {"too-many-people", "enforce_seats = true"},    {"closed", ""},
        {"outside-hours", "hours = 'Sun 09:00-10:00'"}, {"over-quota", "quota_hours_per_week = 1"}};
    closeOakOn("20300604T000000");
    for (auto first = rules.begin(); first != rules.end(); ++first) {
        std::string toml;
        for (auto each = first; each != rules.end(); ++each) toml += each->second + '\n';
        configure(toml);
        EXPECT_THAT(invite("DTSTART:20300603T090000Z|DURATION:PT1H|RRULE:FREQ=DAILY;COUNT=2"
                           "|ATTENDEE:mailto:b@example.org|ATTENDEE:mailto:c@example.org"
                           "|ATTENDEE:mailto:d@example.org|ATTENDEE:mailto:e@example.org",
                           first->first),
                    StartsWith(first->first));
        if (first->first != "closed") continue;
        write([](service::Transaction& tx) {
            store::Closures(tx.database).remove("oak", core::always);
        });
    }
}

TEST_F(RuleTable, ANewRuleJudgesOnlyTheTimeThatAChangeAdds) {
    ASSERT_EQ(book("DTSTART:20300603T180000Z|DURATION:PT2H"), "booked");
    configure("hours = 'Mon-Fri 09:00-17:00'\nmax_minutes = 60");
    EXPECT_EQ(book("DTSTART:20300603T180000Z|DURATION:PT2H|SUMMARY:Renamed"), "booked");
    EXPECT_THAT(book("DTSTART:20300603T180000Z|DURATION:PT3H"), StartsWith("too-long"));
}

TEST_F(RuleTable, ASeriesIsRefusedWithItsDatesOrAcceptedWithoutThem) {
    const std::string series = "DTSTART:20300607T090000Z|DURATION:PT1H|RRULE:FREQ=DAILY;COUNT=4";
    configure("hours = 'Mon-Fri 09:00-17:00'");
    EXPECT_THAT(invite(series), HasSubstr("It also clashes on Sun 9 Jun 2030."));
    configure("hours = 'Mon-Fri 09:00-17:00'\nmax_clashes = 2");
    EXPECT_EQ(invite(series, "second"), "booked");
    EXPECT_FALSE(oakIsHeldAt("20300608T090000"));
    EXPECT_TRUE(oakIsHeldAt("20300610T090000"));
}

std::vector<config::Resource> withDeclaredKeys(const std::string& policy, const std::string& own) {
    using Type = config::RuleKey::Type;
    const std::string text =
        "site = {timezone = 'UTC', domains = ['example.org']}\n"
        "policy = {" +
        policy + "}\nresource = [{id = 'oak', kind = 'conference'" + own +
        "}, {id = 'desk', kind = 'reception'}]";
    return config::parseSettings(
               text, "caviar.toml", {"UTC"}, {"en"},
               {{"quiet", Type::Flag}, {"grid", Type::Number, 5, 60}, {"prefix", Type::Text}})
        .resources;
}

TEST(DeclaredRuleKeys, AResourceTakesOverridesOrTurnsOffTheDefault) {
    const auto resources =
        withDeclaredKeys("quiet = true, grid = 15, prefix = 'x'", ", quiet = false, grid = 30");
    EXPECT_FALSE(resources[0].ruleValues.contains("quiet"));
    EXPECT_EQ(resources[0].ruleValues.at("grid").number, 30);
    EXPECT_EQ(resources[0].ruleValues.at("prefix").text, "x");
    EXPECT_TRUE(resources[1].ruleValues.empty());  // Reception takes no default.
}

TEST(DeclaredRuleKeys, AMistakeNamesItsLine) {
    for (const auto& each :
         std::vector<std::pair<std::string, std::string>>{{"grid = 61", "from 5 to 60"},
                                                          {"quiet = 1", "true or false"},
                                                          {"prefix = 1", "text in quotes"},
                                                          {"grod = 5", "Did you mean"}}) {
        EXPECT_THAT([&] { withDeclaredKeys(each.first, ""); },
                    testing::ThrowsMessage<config::Mistake>(
                        testing::AllOf(StartsWith("caviar.toml:2:"), HasSubstr(each.second))));
    }
}

}  // namespace
}  // namespace caviar::test
