// Each law and each departure from the Z text, by example.

#include <gmock/gmock.h>

#include "tests/support/premises.h"

namespace caviar::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

constexpr Tick week = 7 * oneDay;

Interval onDay(Tick day, Tick from, Tick to) {
    return {day * oneDay + from * hour - EastClock::offset,
            day * oneDay + to * hour - EastClock::offset};
}
Sessions monday(Tick from, Tick to) {
    return {onDay(0, from, to)};
}
JourneyTimes ride(Tick from, Tick to) {
    return {onDay(0, from, to)};
}
Dates days(Tick first, Tick last) {
    return {{first * oneDay, (last + 1) * oneDay}};
}

std::string codeOf(const Outcome& outcome) {
    return outcome ? std::string(nameOf(outcome->code)) : "done";
}

class Laws : public testing::TestWithParam<Kept> {
protected:
    Laws() {
        for (const Meeting& each : {review, interview}) {
            site.createMeeting({{-oneDay, 5 * oneDay}}, each);
        }
        for (const Visitor& each : {vera, walt, xenia}) site.createVisitor(days(0, 4), each);
    }

    std::vector<int> brokenLaws() const {
        std::vector<int> laws;
        for (const Breach& each : site.audit()) laws.push_back(each.law);
        return laws;
    }

    FreshLedger ledger{GetParam()};
    TestPremises premises;
    Site site{*ledger, premises};
    Meeting review{"review"}, interview{"interview"};
    Visitor vera{"vera"}, walt{"walt"}, xenia{"xenia"};
    ConferenceRoom oak{"oak"}, birch{"birch"};
    DiningRoom early{"early"}, late{"late"};
    HotelRoom one{"one"}, two{"two"};
    Vehicle van{"van"}, otherVan{"van2"};
    Trip out{"out"}, back{"back"};
};

INSTANTIATE_TEST_SUITE_P(Ledgers, Laws, everyLedger(), testing::PrintToStringParamName());

TEST_P(Laws, ARoomHasOneMeetingAtATime) {
    ASSERT_EQ(codeOf(site.bookConfRoom(monday(9, 11), oak, review)), "done");
    const Outcome refusal = site.bookConfRoom(monday(10, 12), oak, interview);
    ASSERT_EQ(codeOf(refusal), "room-taken");
    EXPECT_EQ(refusal->obstacle, "review");
    EXPECT_EQ(refusal->held, onDay(0, 9, 11));
    EXPECT_EQ(refusal->when, Intervals{onDay(0, 10, 11)});
    EXPECT_EQ(codeOf(site.bookConfRoom(monday(11, 12), oak, interview)),
              "done");  // Touching is not overlapping.
}

TEST_P(Laws, ARoomHasSessionInformationExactlyWhileItIsInUse) {
    ASSERT_EQ(
        codeOf(site.bookConfRoom(monday(9, 11), oak, review, SessionInformation("projector"))),
        "done");
    ASSERT_EQ(codeOf(site.bookConfRoom(monday(9, 11), birch, review)), "done");
    ASSERT_EQ(codeOf(site.cancelConfRooms(monday(9, 10), review)), "done");
    const auto entries = site.conference().information().entriesOf(oak);
    ASSERT_EQ(entries.size(), 1U);
    EXPECT_EQ(entries[0].note.text(), "projector");
    EXPECT_EQ(entries[0].times.listed(), monday(10, 11).listed());
}

TEST_P(Laws, AMeetingHasOneDiningRoomOnADate) {
    ASSERT_EQ(codeOf(site.bookDiningRoom({{days(0, 0), 2}}, early, review)), "done");
    EXPECT_EQ(codeOf(site.bookDiningRoom({{days(0, 1), 2}}, late, review)), "one-dining-room");
    EXPECT_EQ(codeOf(site.bookDiningRoom({{days(1, 1), 2}}, late, review)), "done");
}

TEST_P(Laws, AMeetingHasLunchInformationExactlyWhileItHasADiningRoom) {
    ASSERT_EQ(
        codeOf(site.bookDiningRoom({{days(0, 1), 2}}, early, review, LunchInformation("no nuts"))),
        "done");
    ASSERT_EQ(codeOf(site.cancelDiningRoom(days(0, 0), review)), "done");
    const auto entries = site.dining().information().entriesOf(review);
    ASSERT_EQ(entries.size(), 1U);
    EXPECT_EQ(entries[0].note.text(), "no nuts");
    EXPECT_EQ(entries[0].times.listed(), days(1, 1).listed());
}

TEST_P(Laws, MeetingsShareADiningRoomUpToItsSeats) {
    ASSERT_EQ(codeOf(site.bookDiningRoom({{days(0, 0), 3}, {days(1, 1), 4}}, early, review)),
              "done");
    EXPECT_EQ(codeOf(site.bookDiningRoom({{days(0, 1), 2}}, early, interview)), "dining-full");
    EXPECT_EQ(codeOf(site.bookDiningRoom({{days(2, 2), 0}}, early, interview)), "dining-full");
    EXPECT_EQ(codeOf(site.bookDiningRoom({{days(0, 0), 2}, {days(1, 1), 1}}, early, interview)),
              "done");
}

TEST_P(Laws, AVisitorIsInOneMeetingAtATime) {
    ASSERT_EQ(codeOf(site.addVisitorToMeeting(monday(9, 11), review, vera)), "done");
    EXPECT_EQ(codeOf(site.addVisitorToMeeting(monday(10, 12), interview, vera)), "visitor-busy");
}

TEST_P(Laws, AMeetingMayHaveManyVisitors) {
    for (const Visitor& each : {vera, walt, xenia}) {
        EXPECT_EQ(codeOf(site.addVisitorToMeeting(monday(9, 11), review, each)), "done");
    }
}

TEST_P(Laws, OneVisitorToAHotelRoomAndOneRoomToAVisitor) {
    ASSERT_EQ(codeOf(site.bookHotelRoom(days(0, 1), one, vera)), "done");
    EXPECT_EQ(codeOf(site.bookHotelRoom(days(1, 2), one, walt)), "hotel-taken");
    EXPECT_EQ(codeOf(site.bookHotelRoom(days(1, 2), two, vera)), "visitor-has-hotel");
    EXPECT_EQ(codeOf(site.bookHotelRoom(days(2, 2), one, walt)), "done");
}

TEST_P(Laws, OneVisitorToASeatAndOneSeatToAVisitor) {
    ASSERT_EQ(codeOf(site.bookTransport(ride(9, 10), van, out, vera)), "done");
    EXPECT_EQ(codeOf(site.bookTransport(ride(9, 10), otherVan, back, vera)), "visitor-in-transit");
    EXPECT_EQ(codeOf(site.bookTransport(ride(9, 10), van, out, walt)), "done");
    EXPECT_EQ(codeOf(site.bookTransport(ride(9, 10), van, out, xenia)), "transport-full");
}

TEST_P(Laws, AVisitorWithABookingIsRegistered) {
    EXPECT_EQ(codeOf(site.bookHotelRoom(days(4, 5), one, vera)), "visitor-not-registered");
    ASSERT_EQ(codeOf(site.addVisitorToMeeting(monday(23, 25), review, vera)), "done");
    EXPECT_EQ(codeOf(site.destroyVisitor(days(1, 4), vera)),
              "visitor-has-bookings");  // It runs past midnight.
    EXPECT_EQ(codeOf(site.destroyVisitor(days(2, 4), vera)), "done");
}

TEST_P(Laws, AMeetingWithARoomOrAVisitorExists) {
    EXPECT_EQ(codeOf(site.bookConfRoom(monday(9, 10), oak, Meeting("unheard of"))),
              "no-such-meeting");
    ASSERT_EQ(codeOf(site.bookConfRoom(monday(9, 10), oak, review)), "done");
    EXPECT_EQ(codeOf(site.cancelMeeting(monday(9, 12), review)), "meeting-has-rooms");
    site.cancelMeetingArrangements(review);
    EXPECT_EQ(codeOf(site.cancelMeeting(monday(9, 12), review)), "done");
}

TEST_P(Laws, AMeetingWithoutVisitorsCanBeCancelled) {
    EXPECT_EQ(codeOf(site.cancelMeeting(monday(9, 10), review)), "done");
}

TEST_P(Laws, CancellingALunchFreesAllItsSeats) {
    ASSERT_EQ(codeOf(site.bookDiningRoom({{days(0, 0), 4}}, early, review)), "done");
    ASSERT_EQ(codeOf(site.cancelDiningRoom(days(0, 0), review)), "done");
    EXPECT_EQ(codeOf(site.bookDiningRoom({{days(0, 0), 5}}, early, interview)), "done");
}

TEST_P(Laws, DeleteVisitorCancelsAllOnThoseDatesAndNothingElse) {
    ASSERT_EQ(codeOf(site.addVisitorToMeeting(monday(9, 10), review, vera)), "done");
    ASSERT_EQ(codeOf(site.addVisitorToMeeting(monday(11, 12), interview, vera)), "done");
    ASSERT_EQ(codeOf(site.bookHotelRoom(days(0, 1), one, vera)), "done");
    site.deleteVisitor(days(0, 0).listed(), vera);
    EXPECT_THAT(site.attendance().visitors().usesOf(vera), IsEmpty());
    EXPECT_EQ(site.hotel().rooms().timesOf(vera).listed(), days(1, 1).listed());
    EXPECT_EQ(site.visitors().timesOf(vera).listed(), days(1, 4).listed());
}

TEST_P(Laws, AVehicleMakesOneJourneyAtATime) {
    ASSERT_EQ(codeOf(site.bookTransport(ride(9, 11), van, out, vera)), "done");
    const Outcome refusal = site.bookTransport(ride(10, 12), van, back, walt);
    ASSERT_EQ(codeOf(refusal), "transport-taken");
    EXPECT_EQ(refusal->obstacle, "out");
}

TEST_P(Laws, ARegistrationStaysUntilItsLastSponsorGoes) {
    const Visitor yuri("yuri");
    for (const auto* each : {"a", "b"}) site.createVisitor(days(0, 0), yuri, Sponsor(each));
    ASSERT_EQ(codeOf(site.bookHotelRoom(days(0, 0), one, yuri)), "done");
    EXPECT_EQ(codeOf(site.destroyVisitor(days(0, 0), yuri, Sponsor("a"))), "done");
    EXPECT_EQ(codeOf(site.destroyVisitor(days(0, 0), yuri, Sponsor("b"))), "visitor-has-bookings");
}

TEST_P(Laws, NoRegistrationThatEndsCanStandInForAnEndlessOne) {
    const Visitor yuri("yuri");
    const Dates daily(every(0, oneDay, oneDay));
    site.createVisitor(daily, yuri, Sponsor("endless"));
    site.createVisitor(days(0, 30'000), yuri, Sponsor("long"));
    ASSERT_EQ(codeOf(site.bookHotelRoom(Dates(every(0, oneDay, week)), one, yuri)), "done");
    EXPECT_EQ(codeOf(site.destroyVisitor(daily, yuri, Sponsor("endless"))), "visitor-has-bookings");
}

TEST_P(Laws, ASeriesWithoutAnEndHoldsForEver) {
    const Sessions weekly(every(onDay(7, 9, 10).begin, hour, week));
    const Sessions farAhead{onDay(Tick{7} * 52 * 500, 9, 10)};
    site.createMeeting(weekly, review);
    site.createMeeting(farAhead, interview);
    ASSERT_EQ(codeOf(site.bookConfRoom(weekly, oak, review)), "done");
    EXPECT_EQ(codeOf(site.bookConfRoom(farAhead, oak, interview)), "room-taken");

    ASSERT_EQ(codeOf(site.cancelConfRooms(farAhead, review)), "done");
    EXPECT_EQ(codeOf(site.bookConfRoom(farAhead, oak, interview)), "done");
    ASSERT_EQ(codeOf(site.cancelConfRooms(Sessions(weekly - farAhead), review)), "done");
    EXPECT_EQ(codeOf(site.bookConfRoom(weekly, oak, review)), "room-taken");
    EXPECT_THAT(brokenLaws(), IsEmpty());
}

TEST_P(Laws, TwoEndlessSeriesClashIfTheyMeetWithin28Years) {
    const Sessions some(every(0, hour, 100 * oneDay));
    const Sessions other(every(oneDay, hour, 101 * oneDay));  // They first meet after 10,000 days.
    site.createMeeting(some, review);
    site.createMeeting(other, interview);
    ASSERT_EQ(codeOf(site.bookConfRoom(some, oak, review)), "done");
    const Outcome refusal = site.bookConfRoom(other, oak, interview);
    ASSERT_EQ(codeOf(refusal), "room-taken");
    EXPECT_EQ(refusal->when.front().begin, 10'000 * oneDay);
}

TEST_P(Laws, TheAuditNamesEachLawThatALedgerBreaks) {
    ledger.dropConstraints();
    const Interval morning = onDay(0, 9, 10);
    const Interval today{0, oneDay};
    const auto breaks = [&](Part part, const std::vector<Hold>& holds) {
        for (const Hold& each : holds) (*ledger).insert(part, each);
        const std::vector<int> laws = brokenLaws();
        for (const Hold& each : holds) (*ledger).erase(part, each);
        return std::set<int>(laws.begin(), laws.end());
    };
    EXPECT_THAT(breaks(Part::ConferenceRooms,
                       {{"oak", "review", morning, {}}, {"oak", "interview", morning, {}}}),
                ElementsAre(1, 2));
    EXPECT_THAT(breaks(Part::SessionNotes, {{"oak", "projector", morning, {}}}), ElementsAre(2));
    EXPECT_THAT(
        breaks(Part::DiningRooms, {{"early", "review", today, {}}, {"late", "review", today, {}}}),
        ElementsAre(3, 4));
    EXPECT_THAT(breaks(Part::Attendance,
                       {{"review", "vera", morning, {}}, {"interview", "vera", morning, {}}}),
                ElementsAre(5));
    EXPECT_THAT(breaks(Part::HotelRooms, {{"one", "vera", today, {}}, {"one", "walt", today, {}}}),
                ElementsAre(7));
    EXPECT_THAT(breaks(Part::Reservations, {{"van#1", "vera", morning, {}}}), ElementsAre(8));
    EXPECT_THAT(breaks(Part::HotelRooms, {{"one", "stranger", today, {}}}), ElementsAre(9));
    EXPECT_THAT(breaks(Part::Attendance, {{"unheard of", "vera", morning, {}}}), ElementsAre(10));
    EXPECT_THAT(brokenLaws(), IsEmpty());
}

}  // namespace
}  // namespace caviar::test
