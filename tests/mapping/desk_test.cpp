#include "mapping/desk.h"

#include "tests/support/events.h"

namespace caviar::test {
namespace {

using mapping::Role;

class DeskTest : public testing::Test {
protected:
    /// What the room replies to a message from that organizer.
    std::string send(const std::string& method, const std::string& organizer,
                     const std::string& entry) {
        const std::string message = calendarText(
            {"DTSTAMP:20300101T000000Z|ATTENDEE:mailto:oak@example.org|ORGANIZER:mailto:" +
             organizer + "@example.org|" + entry},
            "VERSION:2.0|METHOD:" + method);
        std::string said;
        for (const mapping::Reply& each : desk_.receive(message)) {
            said += each.accepted ? "accepted" : each.code;
        }
        return said;
    }

    static std::string onJune(const std::string& day) {
        return "DTSTART:203006" + day + "T090000Z|DURATION:PT1H";
    }

private:
    mapping::Desk desk_{"Europe/London",
                        {"example.org"},
                        {{"oak", Role::Conference, "Oak Room", "oak@example.org", 8}}};
};

TEST_F(DeskTest, ARoomIsGivenOnceUntilItsOrganizerCancels) {
    EXPECT_EQ(send("REQUEST", "alice", onJune("03")), "accepted");
    EXPECT_EQ(send("REQUEST", "alice", onJune("03")), "");
    EXPECT_EQ(send("REQUEST", "bob", onJune("03")), "room-taken");
    EXPECT_EQ(send("CANCEL", "alice", "SEQUENCE:1"), "");
    EXPECT_EQ(send("REQUEST", "bob", "SEQUENCE:1|" + onJune("03")), "accepted");
}

TEST_F(DeskTest, AnOccurrenceThatClashesIsDeclinedOnItsOwn) {
    ASSERT_EQ(send("REQUEST", "alice", "RRULE:FREQ=DAILY;COUNT=3|" + onJune("03")), "accepted");
    ASSERT_EQ(send("REQUEST", "bob", onJune("10")), "accepted");
    EXPECT_EQ(send("REQUEST", "alice", "SEQUENCE:1|RECURRENCE-ID:20300604T090000Z|" + onJune("10")),
              "room-taken");
    EXPECT_EQ(send("REQUEST", "carol", onJune("04")), "accepted");
    EXPECT_EQ(send("REQUEST", "dana", onJune("05")), "room-taken");
}

TEST_F(DeskTest, WhatIsNoInvitationIsRefusedByName) {
    EXPECT_THAT(complaintOf([&] { send("PUBLISH", "alice", onJune("03")); }),
                testing::HasSubstr("REQUEST"));
    EXPECT_THROW(mapping::Desk("Mars/Olympus", {}, {}), std::invalid_argument);
}

TEST(Desk, RefusesWhatItWouldNotEnforce) {
    mapping::Resource oak{"oak", Role::Conference, "Oak", "oak@example.org"};
    oak.policy.horizonDays = 30;
    EXPECT_THROW(mapping::Desk("UTC", {"example.org"}, {oak}), std::invalid_argument);
}

}  // namespace
}  // namespace caviar::test
