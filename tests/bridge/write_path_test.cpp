#include <stdexcept>

#include "tests/support/memory_site.h"

namespace caviar::test {
namespace {

using service::Transaction;
using testing::StartsWith;

class WritePath : public MemorySite {
protected:
    static std::vector<store::Record> objectsOf(const Transaction& tx, const std::string& owner) {
        return tx.objects.in(tx.calendars.find(owner, "calendar").value_or(store::Calendar{}).id);
    }
    std::size_t countIn(const std::string& owner) {
        return write([&](Transaction& tx) { return objectsOf(tx, owner).size(); });
    }
    std::optional<service::Error> remove(const store::User& user, const std::string& owner) {
        return write([&](Transaction& tx) {
            return service::CalendarEditor(tx, user).remove({owner, "calendar", "first"}, {}, true);
        });
    }

    const std::string nine = "DTSTART:20300603T090000Z|DURATION:PT1H";
    const std::string ten = "DTSTART:20300603T100000Z|DURATION:PT1H";
};

TEST_F(WritePath, ARoomHasOneMeetingAtATime) {
    ASSERT_EQ(book(nine), "booked");
    EXPECT_THAT(save(bob, "oak", "his", nine),
                StartsWith("room-taken: Oak is taken on Mon 3 Jun 2030, 09:00-10:00, by Alice."));
    EXPECT_EQ(countIn("oak"), 1U);
    EXPECT_EQ(save(bob, "oak", "his", ten), "booked");
}

TEST_F(WritePath, AMoveFreesTheOldTime) {
    ASSERT_EQ(book(nine), "booked");
    EXPECT_EQ(book("DTSTART:20300603T093000Z|DURATION:PT1H"), "booked");
    EXPECT_FALSE(oakIsHeldAt("20300603T090000"));
    EXPECT_TRUE(oakIsHeldAt("20300603T101500"));
}

TEST_F(WritePath, ARefusedMoveInTheRoomsCalendarKeepsTheOldTime) {
    ASSERT_EQ(book(nine), "booked");
    ASSERT_EQ(book(ten, "second"), "booked");
    EXPECT_THAT(book(ten), StartsWith("room-taken"));
    EXPECT_TRUE(oakIsHeldAt("20300603T090000"));
}

TEST_F(WritePath, ARoomThatDeclinesLeavesTheMeetingToTheOthers) {
    ASSERT_EQ(book(nine, "earlier"), "booked");
    EXPECT_THAT(invite(nine + "|ATTENDEE:mailto:bob@example.org"), StartsWith("room-taken"));
    EXPECT_EQ(countIn("alice"), 1U);
    EXPECT_EQ(countIn("bob"), 1U);
    EXPECT_EQ(countIn("oak"), 1U);
}

TEST_F(WritePath, DeletingAMeetingFreesItsRoom) {
    ASSERT_EQ(invite(nine), "booked");
    ASSERT_EQ(countIn("oak"), 1U);
    EXPECT_FALSE(remove(alice, "alice"));
    EXPECT_FALSE(oakIsHeldAt("20300603T090000"));
    EXPECT_EQ(countIn("oak"), 0U);
}

TEST_F(WritePath, NobodyElseMayChangeABooking) {
    ASSERT_EQ(book(nine), "booked");
    EXPECT_NE(save(bob, "oak", "first", ten), "booked");
    EXPECT_TRUE(remove(bob, "oak"));
    EXPECT_TRUE(oakIsHeldAt("20300603T090000"));
    EXPECT_FALSE(oakIsHeldAt("20300603T100000"));
}

TEST_F(WritePath, AFailedPreconditionChangesNothing) {
    ASSERT_EQ(book(nine), "booked");
    EXPECT_NE(save(alice, "oak", "first", ten, {.conditions = caldav::Conditions::onlyNew()}),
              "booked");
    EXPECT_TRUE(oakIsHeldAt("20300603T090000"));
}

TEST_F(WritePath, TheServiceUndoesARefusalThoughItsCallerCommits) {
    ASSERT_EQ(invite(nine), "booked");
    ASSERT_EQ(book(ten, "second"), "booked");
    write([&](Transaction& tx) {
        const store::Record before = objectsOf(tx, "alice").at(0);
        service::BookingService bookings(tx, "alice");
        service::Revision revision = bookings.revise(before, service::Cause::Save);
        ical::Component calendar = revision.event.calendar();
        calendar.entries().front()->set({"DTSTART", "20300603T100000Z"});
        revision.event = tx.objectOf(std::move(calendar));
        EXPECT_EQ(bookings.saveAllOrNothing(revision).value_or(service::Error{}).code,
                  "room-taken");
        EXPECT_EQ(objectsOf(tx, "alice").at(0), before);
    });
    EXPECT_TRUE(oakIsHeldAt("20300603T090000"));
}

TEST_F(WritePath, AnExceptionUndoesTheWholeTransaction) {
    ASSERT_EQ(book(nine), "booked");
    const auto endAndThrow = [](Transaction& tx) {
        EXPECT_FALSE(service::BookingService(tx, "alice").end(objectsOf(tx, "oak").at(0)));
        throw std::runtime_error("later");
    };
    EXPECT_THROW(write(endAndThrow), std::runtime_error);
    EXPECT_TRUE(oakIsHeldAt("20300603T090000"));
}

TEST_F(WritePath, FreedTimeGoesToTheWaitingList) {
    configure("waiting_list = true");
    ASSERT_EQ(book(nine), "booked");
    ASSERT_THAT(invite("DTSTART:20300603T093000Z|DURATION:PT1H", "waiting"),
                StartsWith("room-taken"));
    EXPECT_FALSE(remove(alice, "oak"));
    EXPECT_TRUE(oakIsHeldAt("20300603T101500"));
}

TEST_F(WritePath, AProcessWithAnotherTimeZoneChangesNothing) {
    config::Settings settings = site->settings();
    settings.site.timezone = "Europe/London";
    const service::SiteConfig other(settings);
    EXPECT_THROW(service::Session(database, other).write([](Transaction&) { ADD_FAILURE(); }),
                 service::StaleConfiguration);
}

}  // namespace
}  // namespace caviar::test
