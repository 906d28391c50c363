#include <fmt/core.h>

#include "bridge/store/events/booking.h"
#include "core/memory_ledger.h"
#include "mapping/booking/reconcile.h"
#include "mapping/scheduling/marks.h"
#include "tests/support/events.h"

namespace caviar::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

class Mapping : public testing::Test, public core::Premises {
public:
    std::shared_ptr<const core::SiteClock> clock() const override { return zone.clock(); }
    int seatsOf(std::string_view /*resource*/) const override { return 9; }

protected:
    /// The part before the @ is the role, and perhaps a digit.
    static mapping::Roster rosterOf(const ical::Object& object) {
        mapping::Roster roster("colleague0@x", "", true);
        roster.enrol(object, [](const std::string& address) {
            const std::string id = address.substr(0, address.find('@'));
            return mapping::Party{
                address, mapping::roleNamed(id.substr(0, id.find_first_of("0123456789"))).value(),
                id, "", 1};
        });
        return roster;
    }

    std::vector<std::string> claimed(const std::string& entry) const {
        const ical::Object object = event({"DTSTART:20300603T090000Z|DURATION:PT1H|" + entry});
        const mapping::Wishes wishes = wishesOf(object, rosterOf(object), zone);
        std::vector<std::string> found;
        for (const auto& [claim, times] : wishes.claims) {
            if (claim.kind == mapping::Claim::Kind::Registration ||
                claim.kind == mapping::Claim::Kind::Meeting) {
                continue;
            }
            found.push_back(
                fmt::format("{}/{}/{}/{}", claim.resource, claim.visitor, claim.seats, claim.note));
        }
        for (const mapping::Denial& each : wishes.denials) {
            found.emplace_back(nameOf(each.refusal.code));
        }
        return found;
    }

    /// Saves the next version of one booking, and returns the operations that it took.
    std::vector<std::string> save(const std::vector<std::string>& entries) {
        const ical::Object object = event(entries);
        const mapping::Roster roster = rosterOf(object);
        const mapping::Claims wanted = wishesOf(object, roster, zone).claims;
        core::Site site(ledger, *this);
        EXPECT_THAT(reconcile(site, core::Meeting("m"), held, wanted, roster, zone), IsEmpty());
        EXPECT_THAT(site.audit(), IsEmpty());
        held = store::bookingFromText(store::toText({roster, wanted, ""}), zone).claims;
        EXPECT_TRUE(mapping::sameClaims(held, wanted));
        std::vector<std::string> names;
        for (const core::Step& step : site.steps()) names.emplace_back(nameOf(step.operation));
        return names;
    }

    bool holdsNothing() const {
        for (int part = 0; part <= static_cast<int>(core::Part::SeatsReserved); ++part) {
            if (!ledger.keys(static_cast<core::Part>(part), core::Side::Resource, "", 1).empty()) {
                return false;
            }
        }
        return true;
    }

    mapping::SiteZone zone{london()};
    core::MemoryLedger ledger;
    mapping::Claims held;
};

TEST_F(Mapping, AnEventWithoutAResourceClaimsNothing) {
    EXPECT_THAT(claimed("ATTENDEE:mailto:visitor@x"), IsEmpty());
}

TEST_F(Mapping, EquipmentIsResourcesOrALineOfTheDescription) {
    EXPECT_THAT(
        claimed("ATTENDEE:MAILTO:Conference@X|RESOURCES:projector,easel|DESCRIPTION:Equipment: no"),
        ElementsAre("conference//0/projector, easel"));
    EXPECT_THAT(
        claimed(
            "ATTENDEE;EMAIL=conference@x:urn:uuid:1|DESCRIPTION:Agenda\\n equipment :\u00A0easel "),
        ElementsAre("conference//0/easel"));
}

TEST_F(Mapping, SeatsAreGivenOrCountedWithTheOrganizer) {
    const std::string lunch =
        "ATTENDEE:mailto:dining@x|ATTENDEE:mailto:colleague0@x|ATTENDEE:mailto:colleague1@x|"
        "ATTENDEE;PARTSTAT=DECLINED:mailto:colleague2@x|ATTENDEE:invalid:nomail|";
    EXPECT_THAT(claimed(lunch + "DESCRIPTION:Lunch: soup"), ElementsAre("dining//3/soup"));
    EXPECT_THAT(claimed(lunch + "DESCRIPTION:Seats: 12 people"), ElementsAre("dining//12/"));
    for (const auto* unclear : {"twelve", "1\\,000", "8 + 2", "-3"}) {
        EXPECT_THAT(claimed(lunch + "DESCRIPTION:Seats: " + unclear), ElementsAre("dining//0/"));
    }
}

TEST_F(Mapping, WhoStaysAwayOrDialsInIsNoVisitor) {
    const std::string meeting =
        "ATTENDEE;ROLE=NON-PARTICIPANT:mailto:conference@x|ATTENDEE;CN=Vera "
        "Voss:mailto:visitor1@x|ATTENDEE:mailto:visitor11@x|"
        "ATTENDEE;ROLE=NON-PARTICIPANT:mailto:visitor3@x|ATTENDEE;PARTSTAT=DECLINED:mailto:"
        "visitor4@x|DESCRIPTION:Remote: ";
    EXPECT_THAT(claimed(meeting + "Visitor11@x"), ElementsAre("conference//0/", "/visitor1@x/0/"));
    EXPECT_THAT(claimed(meeting + "Bob and vera voss."),
                ElementsAre("conference//0/", "/visitor11@x/0/"));
    EXPECT_THAT(claimed(meeting + "ALL"), ElementsAre("conference//0/"));
}

TEST_F(Mapping, GuestsAndHotelRoomsPairInOrder) {
    EXPECT_THAT(claimed("ATTENDEE:mailto:hotel2@x|ATTENDEE:mailto:hotel1@x|ATTENDEE:mailto:"
                        "visitor1@x|ATTENDEE:mailto:visitor2@x"),
                ElementsAre("hotel1/visitor2@x/0/", "hotel2/visitor1@x/0/"));
    EXPECT_THAT(
        claimed(
            "ATTENDEE:mailto:hotel@x|ATTENDEE:mailto:colleague0@x|ATTENDEE:mailto:colleague1@x"),
        ElementsAre("hotel/colleague1@x/0/"));
    EXPECT_THAT(claimed("ATTENDEE:mailto:hotel@x"), ElementsAre("needs-visitor"));
}

TEST_F(Mapping, VehiclesPoolTheirSeats) {
    EXPECT_THAT(claimed("ATTENDEE:mailto:transport1@x|ATTENDEE:mailto:transport2@x|ATTENDEE:mailto:"
                        "visitor1@x|ATTENDEE:mailto:visitor2@x|ATTENDEE:mailto:visitor3@x"),
                ElementsAre("transport1//0/", "transport2//0/", "transport1/visitor1@x/0/",
                            "transport2/visitor2@x/0/", "transport-full"));
}

TEST_F(Mapping, OnlyTheDifferenceBecomesOperations) {
    const std::string weekly =
        "DTSTART:20300603T090000Z|DURATION:PT1H|RRULE:FREQ=WEEKLY|ATTENDEE:mailto:conference@x";
    EXPECT_THAT(save({weekly}), ElementsAre("Create-Meeting", "Book-Conf-Room"));
    EXPECT_THAT(save({weekly + "|SUMMARY:Renamed"}), IsEmpty());
    EXPECT_THAT(save({weekly + "|EXDATE:20300610T090000Z"}),
                ElementsAre("Cancel-Conf-Rooms", "Cancel-Meeting"));
    EXPECT_THAT(save({weekly}), ElementsAre("Create-Meeting", "Book-Conf-Room"));
    save({weekly + "|STATUS:CANCELLED"});
    EXPECT_TRUE(holdsNothing());
}

TEST_F(Mapping, AnyVersionOfABookingCanFollowAnyOther) {
    std::vector<std::vector<std::string>> versions;
    for (const std::string people :
         {"|ATTENDEE:mailto:conference@x|ATTENDEE:mailto:dining@x|ATTENDEE:mailto:visitor@x",
          "|ATTENDEE:mailto:hotel@x|ATTENDEE:mailto:visitor@x|ATTENDEE:mailto:reception@x",
          "|ATTENDEE:mailto:transport@x|ATTENDEE:mailto:visitor@x"}) {
        for (const std::string when :
             {"T090000|DURATION:PT1H", "T093000|DURATION:PT1H",
              "T090000|DURATION:PT1H|RRULE:FREQ=YEARLY",
              "T090000|DURATION:P40D|RRULE:FREQ=MONTHLY|EXDATE:20300703T090000",
              "T090000|DURATION:PT1H|RRULE:FREQ=YEARLY|RRULE:FREQ=MONTHLY;INTERVAL=4"}) {
            versions.push_back({fmt::format("DTSTART:20300603{}{}", when, people)});
        }
        versions.push_back({"DTSTART:20300603T090000|DURATION:PT1H|RRULE:FREQ=YEARLY" + people,
                            "RECURRENCE-ID:20310603T090000|DTSTART:20310603T110000|DURATION:PT1H|"
                            "ATTENDEE:mailto:dining@x"});
    }
    for (const auto& first : versions) {
        for (const auto& second : versions) {
            SCOPED_TRACE(first[0] + " then " + second[0]);
            save(first);
            save(second);
            save({"DTSTART:20300603T090000"});
            ASSERT_TRUE(holdsNothing());
        }
    }
}

TEST_F(Mapping, ASkippedOccurrenceFreesOnlyWhatItsNeighboursDoNotCover) {
    save(
        {"DTSTART:20300603T000000Z|DURATION:PT36H|RRULE:FREQ=DAILY|EXDATE:20300604T000000Z|"
         "ATTENDEE:mailto:conference@x"});
    const core::Intervals days{mapping::intervalOf({at("20300603"), at("20300607")})};
    EXPECT_EQ(days - held.begin()->second.over(days),
              core::Intervals{mapping::intervalOf({at("20300604T120000"), at("20300605")})});
}

TEST(Marks, ASlipComesBackAsItWasWithOrWithoutOurProperties) {
    for (const std::string original :
         {"SUMMARY:[Draft] Plan\\, v2", "STATUS:TENTATIVE", "STATUS:CANCELLED|SUMMARY:Off"}) {
        ical::Component slip = ical::parse(calendarText({original}));
        mapping::makeSlip(slip, "room-taken", "Oak [A], 1; is taken.");
        EXPECT_EQ(slip.children[0].keyword("STATUS"), "CANCELLED");
        EXPECT_TRUE(mapping::isMarked(slip));
        ical::Component kept = slip;
        ical::Component rebuilt = slip;
        rebuilt.children[0].remove("X-CAVIAR-REFUSED");
        mapping::unmark(kept);
        mapping::unmark(rebuilt, &slip);
        EXPECT_EQ(kept.toString(), calendarText({original}));
        EXPECT_EQ(rebuilt.toString(), calendarText({original}));
    }
}

TEST(Marks, AreFoundBehindWhatSomeoneTyped) {
    ical::Component calendar = ical::parse(calendarText(
        {"SUMMARY:[Urgent] [Not booked: A is taken] New [Not booked: B is full] Plan"}));
    mapping::unmark(calendar);
    EXPECT_EQ(calendar.children[0].text("SUMMARY"), "[Urgent] New Plan");
}

TEST(Marks, AnEventThatItsOwnerCancelledStaysCancelled) {
    ical::Component calendar = ical::parse(
        calendarText({"STATUS:CANCELLED|SUMMARY:Cancelled: [Not booked: Oak Room is taken] Plan"}));
    mapping::unmark(calendar);
    EXPECT_EQ(calendar.toString(), calendarText({"STATUS:CANCELLED|SUMMARY:Plan"}));
}

}  // namespace
}  // namespace caviar::test
