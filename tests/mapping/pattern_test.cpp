// Comparing rules by their patterns must give what listing their occurrences gives. The random
// events crowd around the small hours of Sunday, when clocks are changed.

#include "core/pattern.h"

#include <fmt/core.h>

#include "config/rules.h"
#include "core/rules/neighbours.h"
#include "core/rules/rules.h"
#include "mapping/ical/zone_offsets.h"
#include "mapping/model/occasions.h"
#include "tests/support/events.h"
#include "tests/support/random.h"

namespace caviar::test {
namespace {

template <class Value>
Value oneOf(std::initializer_list<Value> values) {
    return *(values.begin() + pick(static_cast<int>(values.size())));
}

/// As Outlook writes a zone, with both of its changes on the first day of 1601.
constexpr const char* officeZone =
    "VERSION:2.0|BEGIN:VTIMEZONE|TZID:Office|"
    "BEGIN:STANDARD|DTSTART:16010101T030000|TZOFFSETFROM:+0200|TZOFFSETTO:+0100|"
    "RRULE:FREQ=YEARLY;BYDAY=-1SU;BYMONTH=10|END:STANDARD|"
    "BEGIN:DAYLIGHT|DTSTART:16010101T020000|TZOFFSETFROM:+0100|TZOFFSETTO:+0200|"
    "RRULE:FREQ=YEARLY;BYDAY=-1SU;BYMONTH=3|END:DAYLIGHT|END:VTIMEZONE";

/// Lord Howe changes by half an hour, and Santiago at midnight. Apia left out 30 December 2011.
const char* pickZone() {
    return oneOf({"Europe/London", "Europe/London", "Europe/Berlin", "America/New_York", "UTC",
                  "Australia/Lord_Howe", "America/Santiago", "Pacific/Apia"});
}

std::string pickRule() {
    const std::string rule = oneOf({"WEEKLY",
                                    "WEEKLY",
                                    "WEEKLY",
                                    "WEEKLY",
                                    "WEEKLY;BYDAY=SA,SU",
                                    "WEEKLY;BYDAY=MO,SU;WKST=SU",
                                    "DAILY;INTERVAL=3",
                                    "DAILY;INTERVAL=2;BYDAY=SU,MO",
                                    "WEEKLY;INTERVAL=2",
                                    "WEEKLY;INTERVAL=2;BYDAY=SU,MO",
                                    "WEEKLY;INTERVAL=5",
                                    "WEEKLY;BYHOUR=1,2;BYMINUTE=0,40",
                                    "WEEKLY;BYMONTH=3,10",
                                    "WEEKLY;BYDAY=SA,SU;BYSETPOS=-1",
                                    "MONTHLY",
                                    "MONTHLY;BYDAY=-1SU",
                                    "MONTHLY;BYDAY=4SU",
                                    "MONTHLY;BYDAY=1SU,2SA",
                                    "MONTHLY;BYMONTHDAY=-1,1",
                                    "YEARLY",
                                    "YEARLY;BYMONTH=3;BYDAY=-1SU",
                                    "YEARLY;BYMONTH=10;BYDAY=SU",
                                    "MONTHLY;BYDAY=SU;BYSETPOS=-1",
                                    "MONTHLY;BYDAY=SA,SU;BYSETPOS=3,-3",
                                    "YEARLY;BYMONTH=3;BYDAY=SU;BYHOUR=1,2;BYSETPOS=8",
                                    "HOURLY;INTERVAL=167"});
    if (pick(30) == 0) return "DAILY";  // It is slow to list.
    return rule + oneOf({"", "", "", "", "", "", "", ";COUNT=40", ";UNTIL=20321031T013000Z"});
}

/// Makes events that begin within some weeks of each other, and mostly in the site's zone.
class EventMaker {
public:
    const mapping::SiteZone& zone() const { return zone_; }

    ical::Object next() const {
        const std::string tzid = pick(3) > 0 ? site_ : pick(5) > 0 ? pickZone() : "Office";
        const auto line = [&](const char* name, ical::WallTime time) {
            return fmt::format("{};TZID={}:{}|", name, tzid, toString(ical::DateTime{time}));
        };
        const ical::WallTime start = pickTime();
        const auto pickInstance = [&] { return start + ical::Days(7 * pick(40)); };
        std::vector<std::string> entries{line("DTSTART", start) + pickLength() +
                                         "|RRULE:FREQ=" + pickRule()};
        if (pick(4) == 0) entries[0].insert(0, line("EXDATE", pickInstance()));
        if (pick(4) == 0) entries[0].insert(0, line("RDATE", pickTime()));
        if (pick(20) == 0) entries[0] += "|RRULE:FREQ=" + pickRule();
        if (pick(4) == 0) {
            const char* name = oneOf({"RECURRENCE-ID", "RECURRENCE-ID;RANGE=THISANDFUTURE"});
            entries.push_back(line(name, pickInstance()) + line("DTSTART", pickTime()) +
                              pickLength());
        }
        return event(entries, tzid == "Office" ? officeZone : "VERSION:2.0");
    }

    Times nextTimes(mapping::Measure measure = mapping::Measure::Instants) const {
        const ical::Object object = next();
        Times times;
        for (const mapping::Occasion& each : mapping::occasionsOf(object.timeline())) {
            times = times | each.times(zone_, measure);
        }
        return times;
    }

    ical::WallTime pickTime() const {
        const int halfHours = pick(4) > 0 ? pick(12) - 4 : pick(144) - 48;
        return sunday_ + ical::Days(7 * pick(6)) + std::chrono::minutes(30 * halfHours);
    }

private:
    static std::string pickLength() {
        return std::string("DURATION:") + oneOf({"PT30M", "PT30M", "PT25M", "PT50M", "PT1H", "PT1H",
                                                 "PT2H", "PT24H", "P1D", "P2DT1H"});
    }

    const char* site_ = pickZone();
    mapping::SiteZone zone_{ical::systemZone(site_)};
    /// The zones' tables reach from 1970 to 2199.
    ical::Day sunday_{std::chrono::year(oneOf({2030, 2030, 2030, 2030, 2011, 1965, 2185})) /
                      oneOf({3, 10}) / std::chrono::Sunday[1]};
};

/// Stands for another rule, with or without its pattern, and counts the occurrences that it lists.
class WatchedRule final : public Rule {
public:
    WatchedRule(std::shared_ptr<const Rule> rule, bool hasPattern, std::size_t* listed)
        : rule_(std::move(rule)), hasPattern_(hasPattern), listed_(listed) {}

    Intervals meeting(Interval span) const override {
        Intervals found = rule_->meeting(span);
        if (listed_ != nullptr) *listed_ += found.size();
        return found;
    }
    Tick start() const override { return rule_->start(); }
    const std::string& text() const override { return rule_->text(); }
    const Pattern* pattern() const override { return hasPattern_ ? rule_->pattern() : nullptr; }

private:
    std::shared_ptr<const Rule> rule_;
    bool hasPattern_;
    std::size_t* listed_;
};

Times watched(const Times& times, bool hasPattern, std::size_t* listed) {
    std::vector<Series> endless = times.endless();
    for (Series& each : endless) {
        each.rule = std::make_shared<WatchedRule>(each.rule, hasPattern, listed);
    }
    return Times(times.listed(), endless);
}

/// The same times, which can be compared only by listing their occurrences.
Times unpatterned(const Times& times) {
    return watched(times, false, nullptr);
}

Intervals closeByListing(const Times& wanted, const Times& theirs, Tick gap) {
    const Times one = unpatterned(wanted);
    const Times other = unpatterned(theirs);
    const Intervals near = other.over(one.sample().widenedBy(gap)) |
                           (one.endless().empty() ? Intervals() : other.sample());
    return one.over(near.widenedBy(gap));
}

/// A room with a buffer, in which the meeting "b" has the given times.
class BufferedRoom {
public:
    BufferedRoom(const Times& taken, Tick gap) : neighbours_{{room_, gap}} {
        rooms_.extend(Sessions(taken), room_, Meeting("b"));
    }

    Intervals clashesOf(const Times& wanted) const {
        return requireClear(rooms_, neighbours_, Meeting("a"), wanted).value_or(Refusal{}).when;
    }
    bool isClearFor(const Times& wanted) const {
        return isClear(rooms_, neighbours_, Meeting("a"), wanted);
    }
    std::vector<Breach> breachesWith(const Times& forced) {
        rooms_.extend(Sessions(forced), room_, Meeting("a"));
        return tooClose(rooms_, room_, neighbours_);
    }

private:
    ConferenceRoom room_{"oak"};
    Neighbours neighbours_;
    MemoryLedger ledger_;
    Conference::Rooms rooms_{ledger_, Part::ConferenceRooms};
};

TEST(Patterns, AZonesTableAgreesWithTheZone) {
    for (const std::string& name : ical::systemZoneNames()) {
        const ical::ZonePtr zone = ical::systemZone(name);
        if (!zone) continue;
        const auto offsetAt = [&](Tick tick) { return mapping::wallOf(tick, *zone) - tick; };
        ASSERT_LT(zone->offsets()->known().begin, mapping::tickOf(at("20200101T000000"))) << name;
        for (const auto& [span, offset] : zone->offsets()->meeting(always)) {
            // Half a year before the end, to notice a table that lacks the later summers.
            const Tick inside = std::max(span.begin, span.end - 180 * oneDay);
            ASSERT_TRUE(offsetAt(span.begin) == offset && offsetAt(inside) == offset &&
                        offsetAt(span.end - 1) == offset)
                << name << ' ' << span;
        }
    }
}

TEST(Patterns, CountingInstancesOffGivesWhatTheRuleYields) {
    forAll([] {
        const EventMaker maker;
        const ical::Object object = maker.next();
        const ical::Instant begin = ical::asUtc(maker.pickTime()) + ical::Days(364 * pick(3));
        const ical::Period range{begin, begin + ical::Days(oneOf({1, 40, 400}))};
        for (const ical::EndlessPart& part : object.timeline().endless) {
            const ical::Repetition& repetition = part.repetition;
            std::vector<ical::Period> counted;
            repetition.forEach(range, [&](ical::Instant /*id*/, ical::Period period) {
                counted.push_back(period);
                return true;
            });
            // The second field of the text is the wall time from which the part holds.
            const std::string text = repetition.text();
            const ical::WallTime from{ical::Seconds(std::stoll(text.substr(text.find(' '))))};
            std::vector<ical::Period> yielded;
            ical::Effort effort;
            repetition.recurrence().forEach(
                from, ical::asWall(range.end) + ical::Days(400), effort, [&](ical::WallTime time) {
                    const ical::Period period =
                        repetition.placement().place(time, repetition.zone());
                    if (period.meets(range)) yielded.push_back(period);
                    return true;
                });
            RC_ASSERT(counted == yielded);
        }
    });
}

TEST(Patterns, EachOccurrenceBeginsOnADateThatItsCycleAllows) {
    forAll(
        [] {
            const ical::WallTime first = EventMaker().pickTime();
            const ical::Recurrence recurrence(ical::parseRule("FREQ=" + pickRule()), {first});
            const ical::Cycle cycle = recurrence.cycle().value_or(ical::Cycle{});
            ical::Effort effort;
            recurrence.forEach(first, first + ical::Days(3'000), effort, [&](ical::WallTime time) {
                const std::chrono::year_month_day date(ical::dayOf(time));
                RC_ASSERT((cycle.months >> static_cast<unsigned>(date.month()) & 1U) == 1U);
                RC_ASSERT((cycle.monthDays >> static_cast<unsigned>(date.day()) & 1U) == 1U);
                return true;
            });
        },
        50);
}

TEST(Patterns, TwoSeriesMeetWhereTheirOccurrencesDo) {
    forAll([] {
        const EventMaker maker;
        const Times a = maker.nextTimes();
        const Times b = maker.nextTimes();
        const Intervals both = overlap(unpatterned(a), unpatterned(b));
        RC_ASSERT(overlap(a, b) == both);
        RC_ASSERT(meet(a, b) == !both.empty());
    });
}

TEST(Patterns, DatesAndNightsMeetWhereTheirOccurrencesDo) {
    forAll(
        [] {
            const EventMaker maker;
            const auto pickDates = [&]() -> Times {
                if (pick(2) == 0) return maker.nextTimes(mapping::Measure::Nights);
                return datesOf(maker.nextTimes(), maker.zone().clock());
            };
            const Times a = pickDates();
            const Times b = pickDates();
            RC_ASSERT(overlap(a, b) == overlap(unpatterned(a), unpatterned(b)));
        },
        40);
}

TEST(Patterns, ADiningRoomIsFullWhenItsLunchesFillIt) {
    forAll(
        [] {
            const EventMaker maker;
            const auto pickDates = [&] { return datesOf(maker.nextTimes(), maker.zone().clock()); };
            const TestPremises premises;
            const DiningRoom room("hall");
            MemoryLedger ledger;
            Dining dining(ledger, premises);
            // Each takes two of the five seats, so the room is full for a third when both are
            // there.
            const std::array lunches{pickDates(), pickDates()};
            RC_ASSERT(!dining.book({{lunches[0], 2}}, room, Meeting("a"), LunchInformation()));
            RC_ASSERT(!dining.book({{lunches[1], 2}}, room, Meeting("b"), LunchInformation()));
            const Dates wanted = pickDates();
            const Times first = unpatterned(lunches[0]);
            const Times second = unpatterned(lunches[1]);
            const Intervals shared = overlap(first | second, unpatterned(wanted));
            RC_ASSERT(dining.datesTooFull(wanted, room, 2) == first.over(second.over(shared)));
        },
        20);
}

TEST(Patterns, ABufferIsBrokenWhereTheOccurrencesBreakIt) {
    forAll(
        [] {
            const EventMaker maker;
            const Times wanted = maker.nextTimes();
            const Times taken = maker.nextTimes();
            const Tick gap = 60 * oneOf<Tick>({0, 5, 10, 30, 45});
            const Intervals close = closeByListing(wanted, taken, gap);
            BufferedRoom room(taken, gap);
            RC_ASSERT(room.clashesOf(wanted) == close);
            RC_ASSERT(room.isClearFor(wanted) == close.empty());
            const std::vector<Breach> breaches = room.breachesWith(wanted);
            RC_ASSERT(breaches.size() == (close.empty() ? 0U : 1U));
            if (!close.empty()) RC_ASSERT(breaches.front().when == close.front());
        },
        60);
}

TEST(Patterns, OpeningHoursAreLeftWhereTheOccurrencesLeaveThem) {
    forAll([] {
        const EventMaker maker;
        const Times times = maker.nextTimes();
        const Intervals hours =
            config::parseHours(oneOf({"Sat-Sun 00:00-24:00", "Sat 20:00-03:00", "Sun 01:00-09:00",
                                      "Sat 22:00-02:30, Sun 03:00-02:00", "Mon-Sun 00:00-24:00",
                                      "Sun 00:00-01:30, Sun 02:00-24:00"}))
                .value();
        const SiteClock& clock = *maker.zone().clock();
        const auto outside = [&](const Intervals& spans) {
            return outsideHours(spans, hours, clock, [&](Tick wall) {
                return mapping::instantAt(wall, *maker.zone().zone());
            });
        };
        const Tick begin = mapping::tickOf(ical::asUtc(maker.pickTime()));
        const Intervals all = unpatterned(times).over({{begin, begin + oneDay * 366 * 7}});
        RC_ASSERT(outside(whereMayLeaveHours(times, all, hours, clock)) == outside(all));
    });
}

TEST(Patterns, AQuotaThatIsPlainlyKeptIsKeptByTheOccurrences) {
    forAll([] {
        const EventMaker maker;
        const Times wanted = maker.nextTimes();
        const Times others = maker.nextTimes();
        const SiteClock& clock = *maker.zone().clock();
        const Tick begin = mapping::tickOf(ical::asUtc(maker.pickTime()));
        const Interval span{begin, begin + oneDay * 366 * 2};
        // The least quota that is plainly kept, to five minutes, is the hardest case.
        Interval steps{-1, 100 * oneDay / 300};
        while (steps.end - steps.begin > 1) {
            const Tick middle = (steps.begin + steps.end) / 2;
            (isPlainlyWithinQuota(wanted, others, span, 300 * middle, clock) ? steps.end
                                                                             : steps.begin) =
                middle;
        }
        RC_ASSERT(overQuota(wanted.over({span}), {}, others.over({span}), 300 * steps.end, clock)
                      .empty());
    });
}

/// A weekly series for each half hour from Saturday 22:30 to Sunday 03:30, short and long.
std::vector<Times> seriesOfTheNight(const mapping::SiteZone& site) {
    const ical::WallTime midnight = ical::asWall(at("20300106T000000"));
    std::vector<Times> all;
    for (int halfHours = -3; halfHours < 8; ++halfHours) {
        const ical::DateTime start{midnight + std::chrono::minutes(30 * halfHours)};
        for (const char* length : {"PT25M", "PT90M"}) {
            const ical::Object object =
                event({fmt::format("DTSTART;TZID={}:{}|DURATION:{}|RRULE:FREQ=WEEKLY",
                                   site.zone()->text(), toString(start), length)});
            all.push_back(mapping::occasionsOf(object.timeline()).front().times(site));
        }
    }
    return all;
}

/// Two random events seldom meet at a clock change alone, so this tries every pair of the night.
class NightOfAClockChange : public testing::TestWithParam<const char*> {
protected:
    mapping::SiteZone site{ical::systemZone(GetParam())};
    std::vector<Times> series = seriesOfTheNight(site);
    Intervals year{
        {mapping::tickOf(at("20300101T000000")), mapping::tickOf(at("20310101T000000"))}};
};

TEST_P(NightOfAClockChange, NoClashIsRuledOut) {
    for (const Tick gap : {0, 600}) {
        for (const Times& theirs : series) {
            const Intervals around = unpatterned(theirs).over(year).widenedBy(gap);
            for (const Times& wanted : series) {
                const Intervals close = unpatterned(wanted).over(around);
                ASSERT_EQ(close - whereMayMeet(wanted, theirs, gap), Intervals());
            }
        }
    }
}

TEST_P(NightOfAClockChange, NoTimeOutsideTheHoursIsRuledOut) {
    for (const char* words :
         {"Sat 20:00-00:30", "Sat 20:00-02:00", "Sat 20:00-03:00", "Sun 02:00-09:00"}) {
        const Intervals hours = config::parseHours(words).value();
        for (const Times& each : series) {
            const Intervals outside =
                outsideHours(unpatterned(each).over(year), hours, *site.clock(),
                             [&](Tick wall) { return mapping::instantAt(wall, *site.zone()); });
            ASSERT_EQ(outside - whereMayLeaveHours(each, year, hours, *site.clock()), Intervals())
                << words;
        }
    }
}

INSTANTIATE_TEST_SUITE_P(Zones, NightOfAClockChange,
                         testing::Values("Europe/London", "Australia/Lord_Howe",
                                         "America/Santiago"));

/// The common cases need few occurrences, or none.
class OrdinarySeries : public testing::Test {
protected:
    /// From a day and time in June 2030, whose 3rd is a Monday, for 50 minutes.
    Times series(const std::string& start, const std::string& rule,
                 const std::string& tzid = "Europe/London") {
        const ical::Object object = event({fmt::format(
            "DTSTART;TZID={}:203006{}00|DURATION:PT50M|RRULE:FREQ={}", tzid, start, rule)});
        return watched(mapping::occasionsOf(object.timeline()).front().times(zone), true, &listed);
    }

    mapping::SiteZone zone{london()};
    std::size_t listed = 0;
};

TEST_F(OrdinarySeries, ThoseThatAreApartAreNotListed) {
    const Times monday = series("03T0900", "WEEKLY");
    EXPECT_TRUE(overlap(monday, series("04T0900", "WEEKLY;BYDAY=TU,FR")).empty());
    EXPECT_TRUE(overlap(monday, series("03T0950", "DAILY")).empty());
    EXPECT_TRUE(overlap(monday, series("03T0900", "WEEKLY", "Europe/Berlin")).empty());
    EXPECT_TRUE(overlap(monday, series("28T0900", "MONTHLY;BYDAY=-1FR")).empty());
    EXPECT_TRUE(overlap(monday, series("03T1000", "YEARLY")).empty());
    EXPECT_TRUE(
        overlap(series("03T0900", "WEEKLY;INTERVAL=2"), series("10T0900", "WEEKLY;INTERVAL=2"))
            .empty());
    EXPECT_TRUE(
        overlap(series("03T0900", "MONTHLY;BYDAY=1MO"), series("10T0900", "MONTHLY;BYDAY=2MO"))
            .empty());
    EXPECT_TRUE(
        overlap(datesOf(monday, zone.clock()), datesOf(series("04T0900", "WEEKLY"), zone.clock()))
            .empty());
    EXPECT_TRUE(overlap(series("03T0900", "MONTHLY;BYDAY=MO;BYSETPOS=1"),
                        series("24T0900", "MONTHLY;BYDAY=MO;BYSETPOS=-1"))
                    .empty());
    EXPECT_TRUE(BufferedRoom(monday, 600).clashesOf(series("03T1000", "DAILY")).empty());
    EXPECT_EQ(listed, 0U);
}

TEST_F(OrdinarySeries, HoursAndQuotasNeedNoOccurrences) {
    const Times weekdays = series("03T0900", "WEEKLY;BYDAY=MO,TU,WE,TH,FR");
    const Interval span{mapping::tickOf(at("20300603T000000")),
                        mapping::tickOf(at("20580603T000000"))};
    const Intervals hours = config::parseHours("Mon-Sat 09:00-17:00, Sun 00:00-24:00").value();
    EXPECT_TRUE(whereMayLeaveHours(weekdays, {span}, hours, *zone.clock()).empty());
    EXPECT_TRUE(
        isPlainlyWithinQuota(weekdays, series("03T1400", "WEEKLY"), span, 5 * hour, *zone.clock()));
    EXPECT_EQ(listed, 0U);
}

TEST_F(OrdinarySeries, ASearchStopsAtTheFirstClash) {
    EXPECT_FALSE(
        BufferedRoom(series("03T0900", "WEEKLY"), 900).isClearFor(series("03T1000", "DAILY")));
    EXPECT_LT(listed, 100U);
}

TEST_F(OrdinarySeries, AnotherZoneClashesInTheWeeksBetweenTheClockChanges) {
    const Intervals both =
        overlap(series("03T1400", "WEEKLY"), series("03T1000", "WEEKLY", "America/New_York"));
    ASSERT_FALSE(both.empty());
    EXPECT_EQ(both.front().begin, mapping::tickOf(at("20301028T140000")));
    EXPECT_LT(listed, 300U);
}

}  // namespace
}  // namespace caviar::test
