#include "mapping/privacy/alias.h"

#include "tests/support/events.h"

namespace caviar::test {
namespace {

TEST(Alias, AnAddressIsFoundAndReplacedWhateverStandsAroundIt) {
    for (const std::string address :
         {"vera@guest.example", "r&d@guest.example", "o'neil@guest.example"}) {
        const mapping::Alias alias(address, "x@forgotten.invalid");
        for (const std::string around : {"''", "**", "<>", " .", " !", "()", ":&"}) {
            const std::string text = around[0] + address + around[1];
            EXPECT_THAT(mapping::addressesIn(text), testing::Contains(address)) << text;
            EXPECT_EQ(alias.apply(text), around[0] + alias.alias() + around[1]);
        }
        for (const std::string& other : {"a." + address, 'a' + address, address + ".org"}) {
            EXPECT_THAT(mapping::addressesIn(other), testing::Not(testing::Contains(address)));
            EXPECT_EQ(alias.apply(other), other);
        }
    }
}

TEST(Alias, NoOtherAttendeeKeepsTheAddress) {
    ical::Component calendar = ical::parse(calendarText(
        {R"(ATTENDEE;DELEGATED-TO="mailto:a@guest.example","mailto:vera@guest.example":mailto:bob@example.org)"}));
    mapping::Alias("vera@guest.example", "x@forgotten.invalid").apply(calendar);
    EXPECT_THAT(calendar.toString(), testing::HasSubstr("ATTENDEE:mailto:bob@example.org"));
}

}  // namespace
}  // namespace caviar::test
