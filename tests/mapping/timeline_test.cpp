#include "mapping/ical/defined_zone.h"
#include "tests/support/events.h"

namespace caviar::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

/// As "0603T0900-0603T1000", in UTC, within one year.
std::vector<std::string> timesOf(const ical::Object& object, int year = 2030) {
    const ical::Period range{at(std::to_string(year) + "0101"),
                             at(std::to_string(year + 1) + "0101")};
    std::vector<std::string> found;
    for (const ical::Occurrence& each : object.timeline().meeting(range, 1'000)) {
        found.push_back(ical::toString(each.period.begin).substr(4, 9) + '-' +
                        ical::toString(each.period.end).substr(4, 9));
    }
    return found;
}

std::vector<std::string> daysOf(const std::string& start, const std::string& rule,
                                int year = 2030) {
    std::vector<std::string> days =
        timesOf(event({"DTSTART:" + start + "T120000Z|RRULE:" + rule}), year);
    for (std::string& each : days) each.resize(4);
    return days;
}

constexpr const char* berlinByHand =
    "BEGIN:VTIMEZONE|TZID:(UTC+01:00) Amsterdam\\, "
    "Berlin|BEGIN:STANDARD|DTSTART:16010101T030000|TZOFFSETFROM:+0200|TZOFFSETTO:+0100|"
    "RRULE:FREQ=YEARLY;BYDAY=-1SU;BYMONTH=10|END:STANDARD|BEGIN:DAYLIGHT|DTSTART:16010101T020000|"
    "TZOFFSETFROM:+0100|TZOFFSETTO:+0200|"
    "RRULE:FREQ=YEARLY;BYDAY=-1SU;BYMONTH=3|END:DAYLIGHT|END:VTIMEZONE";

TEST(Rules, ShapesThatLibicalGetsWrong) {
    EXPECT_THAT(daysOf("20300607", "FREQ=WEEKLY;BYDAY=MO,WE,FR;BYSETPOS=-1;COUNT=3"),
                ElementsAre("0607", "0614", "0621"));
    EXPECT_THAT(daysOf("20300131", "FREQ=DAILY;BYMONTHDAY=-1;COUNT=3"),
                ElementsAre("0131", "0228", "0331"));
    EXPECT_THAT(daysOf("20300101", "FREQ=DAILY;INTERVAL=65537"), ElementsAre("0101"));
    EXPECT_THAT(timesOf(event({"DTSTART:20300603T100000Z|RRULE:FREQ=DAILY;BYHOUR=15,10;COUNT=3"})),
                ElementsAre("0603T1000-0603T1000", "0603T1500-0603T1500", "0604T1000-0604T1000"));
}

TEST(Rules, ADayThatAMonthLacksIsSkipped) {
    EXPECT_THAT(daysOf("20300131", "FREQ=MONTHLY;COUNT=3"), ElementsAre("0131", "0331", "0531"));
}

TEST(Rules, TheStartCountsAsTheFirstEvenIfTheRuleDoesNotMatchIt) {
    EXPECT_THAT(daysOf("20300604", "FREQ=WEEKLY;BYDAY=MO;COUNT=3"),
                ElementsAre("0604", "0610", "0617"));
    EXPECT_THAT(daysOf("20300604", "FREQ=WEEKLY;UNTIL=20300101T000000Z"), ElementsAre("0604"));
}

TEST(Rules, UntilIsInclusiveAsAnInstantOrAsAWholeDay) {
    EXPECT_EQ(timesOf(event({"DTSTART;TZID=Asia/"
                             "Tokyo:20300603T090000|RRULE:FREQ=DAILY;UNTIL=20300605T000000Z"}))
                  .size(),
              3U);
    EXPECT_EQ(
        timesOf(
            event({"DTSTART;TZID=America/Denver:20300603T230000|RRULE:FREQ=DAILY;UNTIL=20300605"}))
            .size(),
        3U);
}

TEST(Rules, UntilNamesADayInASeriesOfWholeDays) {
    for (const auto* until :
         {"20300605", "20300605Z", "20300605T000000Z", "20300604T220000Z", "20300605T040000Z",
          "20300605T235959Z", "20300605T215959Z", "20300606T035959Z", "20300605T235959"}) {
        EXPECT_EQ(
            timesOf(
                event({std::string("DTSTART;VALUE=DATE:20300603|RRULE:FREQ=DAILY;COUNT=-1;UNTIL=") +
                       until}))
                .size(),
            3U)
            << until;
    }
}

TEST(Rules, AnEndlessSeriesIsFoundAtAnyDistance) {
    EXPECT_THAT(daysOf("20280229", "FREQ=YEARLY", 9996), ElementsAre("0229"));
}

TEST(Rules, TwoRulesGiveTheirUnionAndAnEmptyOneNothing) {
    EXPECT_EQ(timesOf(event({"DTSTART:20301223T120000Z|RRULE:|RRULE:FREQ=WEEKLY|RRULE:FREQ=DAILY;"
                             "INTERVAL=7|RRULE:FREQ=DAILY;COUNT=2"}))
                  .size(),
              3U);
}

TEST(Zones, AGapTakesTheOffsetBeforeItAndARepeatedHourIsItsFirst) {
    EXPECT_THAT(timesOf(event({"DTSTART;TZID=America/New_York:20070311T023000"}), 2007),
                ElementsAre("0311T0730-0311T0730"));
    EXPECT_THAT(timesOf(event({"DTSTART;TZID=America/New_York:20071104T013000"}), 2007),
                ElementsAre("1104T0530-1104T0530"));
}

TEST(Zones, DaysFollowTheWallClockAndHoursAreExact) {
    EXPECT_THAT(timesOf(event({"DTSTART:20300330T120000|DURATION:P1D"})),
                ElementsAre("0330T1200-0331T1100"));
    EXPECT_THAT(timesOf(event({"DTSTART:20300330T120000|DURATION:PT24H"})),
                ElementsAre("0330T1200-0331T1200"));
}

TEST(Zones, AreKnownByIanaOrWindowsNameWithAnyPrefix) {
    for (const auto* name : {"Europe/Berlin", "europe/berlin", "W. Europe Standard Time",
                             "/mozilla.org/20070129_1/Europe/Berlin",
                             "/freeassociation.sourceforge.net/Tzfile/Europe/Berlin"}) {
        ASSERT_TRUE(ical::systemZone(name)) << name;
        EXPECT_EQ(ical::systemZone(name)->text(), "Europe/Berlin");
    }
    for (const auto* name : {"../zoneinfo/Europe/Berlin", "/etc/localtime", "localtime", "Europe",
                             "tzdata.zi", "Office/GMT", "GMT+1", ""}) {
        EXPECT_FALSE(ical::systemZone(name)) << name;
    }
}

TEST(Zones, OneThatAFileDefinesAgreesWithTheSystemsAtEveryHalfHour) {
    ical::Effort effort;
    const ical::ZonePtr defined =
        ical::definedZone(ical::parse(calendarText({}, berlinByHand)).children.at(0), effort);
    const ical::ZonePtr system = ical::systemZone("Europe/Berlin");
    for (const auto* year : {"20300101", "90000101"}) {
        for (ical::Instant time = at(year); time < at(year) + ical::Days(366);
             time += std::chrono::minutes(30)) {
            ASSERT_EQ(defined->toInstant(ical::asWall(time)), system->toInstant(ical::asWall(time)))
                << ical::toString(time);
            ASSERT_EQ(defined->toWall(time), system->toWall(time)) << ical::toString(time);
        }
    }
}

TEST(Repetitions, SurviveBeingStoredWithTheirOwnZone) {
    const ical::Object weekly = event({"DTSTART;TZID=\"(UTC+01:00) Amsterdam, "
                                       "Berlin\":20300107T100000|DURATION:PT1H|RRULE:FREQ=WEEKLY"},
                                      berlinByHand);
    const auto again =
        ical::Repetition::fromText(weekly.timeline().endless.at(0).repetition.text());
    EXPECT_EQ(again.text(), weekly.timeline().endless[0].repetition.text());
    EXPECT_EQ(again.instanceAt(at("20300701T080000")),
              (ical::Period{at("20300701T080000"), at("20300701T090000")}));
}

TEST(Exceptions, RdatesMayBePeriodsZonedOrRepeats) {
    EXPECT_THAT(
        timesOf(
            event({"DTSTART:20300603T090000Z|DURATION:PT1H|RDATE:20300603T090000Z|RDATE;TZID=Asia/"
                   "Tokyo:20300605T090000|"
                   "RDATE;VALUE=PERIOD:20300606T090000Z/PT2H,20300607T090000Z/20300607T093000Z"})),
        ElementsAre("0603T0900-0603T1000", "0605T0000-0605T0100", "0606T0900-0606T1100",
                    "0607T0900-0607T0930"));
}

TEST(Exceptions, AnExdateMayBeADayInUtcOrFloating) {
    for (const auto* rule : {"FREQ=DAILY", "FREQ=DAILY;COUNT=4"}) {
        EXPECT_THAT(
            timesOf(event({std::string("DTSTART;TZID=Europe/Berlin:20301228T100000|RRULE:") + rule +
                           "|EXDATE;VALUE=DATE:20301228|EXDATE:20301229T090000Z,20301230T100000"})),
            ElementsAre("1231T0900-1231T0900"));
    }
}

TEST(Exceptions, ExchangeNamesAWholeDayByItsMidnight) {
    EXPECT_THAT(timesOf(event(
                    {"DTSTART;VALUE=DATE:20300603|RRULE:FREQ=DAILY;COUNT=3|EXDATE:20300603T220000Z",
                     "RECURRENCE-ID;TZID=Tokyo Standard "
                     "Time:20300605T000000|DTSTART;VALUE=DATE:20300610"})),
                ElementsAre("0602T2300-0603T2300", "0609T2300-0610T2300"));
}

TEST(Exceptions, ThisAndFutureShiftsAnEndlessSeriesOnTheWallClock) {
    const ical::Object series = event(
        {"DTSTART:20300201T100000|DURATION:PT1H|RRULE:FREQ=MONTHLY;INTERVAL=3",
         "RECURRENCE-ID;RANGE=THISANDFUTURE:20300501T100000|DTSTART:20300502T130000|DURATION:PT2H",
         "RECURRENCE-ID:20300801T100000|DTSTART:20300801T070000|DURATION:PT1H"});
    EXPECT_THAT(timesOf(series), ElementsAre("0201T1000-0201T1100", "0502T1200-0502T1400",
                                             "0801T0600-0801T0700", "1102T1300-1102T1500"));
}

TEST(Exceptions, AnInstanceMayBeNamedByItsMidnightAndGiveNoTimes) {
    EXPECT_THAT(
        timesOf(event({"DTSTART:20300603T100000|DTEND:|DURATION:PT1H|RRULE:FREQ=DAILY;COUNT=4|"
                       "EXDATE:20300603T000000",
                       "RECURRENCE-ID:20300604T000000|DTSTART:20300604T120000|DURATION:PT1H",
                       "RECURRENCE-ID;RANGE=THISANDFUTURE:20300605T100000|SUMMARY:Renamed"})),
        ElementsAre("0604T1100-0604T1200", "0605T0900-0605T1000", "0606T0900-0606T1000"));
}

TEST(Exceptions, AnRdateInTheRepeatedHourKeepsItsInstant) {
    EXPECT_THAT(timesOf(event({"DTSTART:20301026T100000|RDATE:20301027T013000Z"})),
                ElementsAre("1026T0900-1026T0900", "1027T0130-1027T0130"));
}

TEST(Zones, AFileMayGiveSummerTimeToAFixedNameAndLeaveAColonUnquoted) {
    std::string zone = berlinByHand;
    EXPECT_THAT(
        timesOf(event({"DTSTART;TZID=(UTC+01:00) amsterdam, Berlin:20300603T100000"}, zone)),
        ElementsAre("0603T0800-0603T0800"));
    zone.replace(zone.find('('), zone.find("|BEGIN:STANDARD") - zone.find('('), "GMT");
    EXPECT_THAT(timesOf(event({"DTSTART;TZID=GMT:20300603T100000"}, zone)),
                ElementsAre("0603T0800-0603T0800"));
    EXPECT_THAT(timesOf(event({"DTSTART;TZID=GMT:20300603T100000"})),
                ElementsAre("0603T1000-0603T1000"));
}

TEST(Exceptions, OfTwoOverridesTheLaterRevisionCounts) {
    EXPECT_THAT(
        timesOf(event({"RECURRENCE-ID:20300603T090000Z|SEQUENCE:2|DTSTART:20300603T110000Z",
                       "RECURRENCE-ID:20300603T090000Z|SEQUENCE:1|DTSTART:20300603T100000Z"})),
        ElementsAre("0603T1100-0603T1100"));
}

TEST(Objects, NameWhatIsWrong) {
    const std::string start = "DTSTART:20300603T090000Z|";
    const std::vector<std::pair<std::string, std::string>> cases{
        {"SUMMARY:x", "no DTSTART"},
        {"DTSTART:20270230T250000Z", "20270230T250000Z"},
        {start + "DTSTART:20300604T090000Z", "more than one DTSTART"},
        {"DTSTART;TZID=Mars/Olympus:20300603T090000", "\"Mars/Olympus\" is unknown"},
        {start + "DTEND:20300603T080000Z", "ends before it starts"},
        {start + "DURATION:PT", "not a valid duration"},
        {start + "DURATION:P99999999999D", "not a valid duration"},
        {start + "EXDATE:soon", "EXDATE \"soon\""},
        {start + "RRULE:COUNT=3", "no FREQ"},
        {start + "RRULE:FREQ=FORTNIGHTLY", "not a frequency"},
        {start + "RRULE:FREQ=DAILY;INTERVAL=0", "INTERVAL=0"},
        {start + "RRULE:FREQ=DAILY;BYHOUR=24", "BYHOUR=24"},
        {start + "RRULE:FREQ=YEARLY;RSCALE=MARTIAN", "not supported"},
        {start + "RRULE:FREQ=DAILY;COUNT=20001", "more than 20000"},
        {start + "RRULE:FREQ=DAILY;BYMONTH=2;BYMONTHDAY=30", "never matches"},
        {start + "RRULE:FREQ=MONTHLY;BYDAY=MO;BYSETPOS=6", "never matches"},
        {start + "RRULE:FREQ=SECONDLY;INTERVAL=2;BYSECOND=1", "never"}};
    for (const auto& each : cases) {
        EXPECT_THAT(complaintOf([&] { event({each.first}); }), HasSubstr(each.second));
    }
}

TEST(Objects, AZoneThatChangesEveryHourIsRefused) {
    EXPECT_THAT(
        complaintOf([] {
            event({"DTSTART;TZID=Odd:20300603T090000"},
                  "BEGIN:VTIMEZONE|TZID:Odd|BEGIN:STANDARD|DTSTART:16010101T000000|TZOFFSETFROM:+"
                  "0000|TZOFFSETTO:+0100|RRULE:FREQ=HOURLY|END:STANDARD|END:VTIMEZONE");
        }),
        HasSubstr("not yearly"));
}

}  // namespace
}  // namespace caviar::test
