#include <fmt/core.h>

#include "tests/support/memory_site.h"

namespace caviar::test {
namespace {

using testing::HasSubstr;

/// Besides oak and elm there are the rooms r1 to r9, each larger than the last, and a pool of
/// those.
class SearchOnSnapshot : public MemorySite {
protected:
    static constexpr const char* monday = "DTSTART:20300610T090000Z|DURATION:PT1H";

    SearchOnSnapshot() {
        std::string toml;
        for (int number = 1; number <= 9; ++number) {
            toml += fmt::format("[[resource]]\nid = \"r{}\"\nkind = \"conference\"\nseats = {}\n",
                                number, 4 + number);
        }
        configure(toml + R"([[pool]]
            id = "any"
            members = ["r1", "r2", "r3", "r4", "r5", "r6", "r7", "r8", "r9"])");
    }

    void take(std::initializer_list<const char*> rooms) {
        for (const char* each : rooms) EXPECT_EQ(save(bob, each, each, monday), "booked");
    }

    /// Alice invites `room` to a series that meets that Monday, and this returns her event or the
    /// refusal. `takenMeanwhile` is booked after the search, and before the change is run again.
    std::string inviteWeekly(const std::string& room, const std::string& takenMeanwhile = "") {
        const ical::Component series = ical::parse(
            calendarText({"DTSTART:20300603T090000Z|DURATION:PT1H|RRULE:FREQ=WEEKLY;COUNT=3|"
                          "ORGANIZER:mailto:alice@example.org|ATTENDEE:mailto:" +
                          room + "@example.org"}));
        return write([&](service::Transaction& tx) {
            if (++runs > 1 && !takenMeanwhile.empty()) {
                const auto other = tx.objectOf(ical::parse(calendarText({monday})));
                EXPECT_TRUE(
                    std::holds_alternative<service::Saved>(service::CalendarEditor(tx, bob).save(
                        {takenMeanwhile, "calendar", "x"}, other, {})));
            }
            const auto saved = std::get<service::Saved>(service::CalendarEditor(tx, alice).save(
                {"alice", "calendar", "series"}, tx.objectOf(series), {}));
            if (!saved.declined.empty()) return saved.declined.begin()->second.message;
            return ical::parse(saved.text).entries().front()->find("ATTENDEE")->value();
        });
    }

    int runs = 0;
};

TEST_F(SearchOnSnapshot, AnAcceptedSeriesNeedsNone) {
    inviteWeekly("oak");
    EXPECT_EQ(runs, 1);
}

TEST_F(SearchOnSnapshot, ARefusedSeriesIsOfferedTheSmallestFreeRoom) {
    take({"oak", "r1", "r2"});
    EXPECT_THAT(inviteWeekly("oak"), HasSubstr("r3 is free on all"));
    EXPECT_EQ(runs, 2);
}

TEST_F(SearchOnSnapshot, ARoomThatWasTakenMeanwhileIsNotOffered) {
    take({"oak", "r1", "r2"});
    EXPECT_THAT(inviteWeekly("oak", "r3"), HasSubstr("r4 is free on all"));
}

TEST_F(SearchOnSnapshot, APoolFindsItsLastFreeRooms) {
    take({"r1", "r2", "r3", "r4", "r5", "r6", "r7"});
    EXPECT_EQ(inviteWeekly("any"), "mailto:r8@example.org");
    EXPECT_EQ(runs, 2);
}

TEST_F(SearchOnSnapshot, APoolPassesOverARoomThatWasTakenMeanwhile) {
    take({"r1", "r2", "r3", "r4", "r5", "r6", "r7"});
    EXPECT_EQ(inviteWeekly("any", "r8"), "mailto:r9@example.org");
}

}  // namespace
}  // namespace caviar::test
